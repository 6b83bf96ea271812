"""Two repairs on ieee13, and their harm in closed form as the page writes it."""

STORM = {"basis": "kw", "priority": {}, "damage": {"650-632": 2, "645-646": 3}, "crews": 1}
ONE_CREW, TWO_CREWS = f"{2 * 3466 + 3 * 230:,}", f"{2 * 3466 + 230:,}"
