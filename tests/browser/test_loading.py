from tests.support.servers import serving

MODULES = """
const requests = performance.getEntriesByType("resource").filter(({name}) => name.includes("/scripts/"));
const preloaded = [...document.querySelectorAll("link[rel=modulepreload]")].map(({href}) => href);
return [requests.map(({name}) => name).sort(), preloaded.sort()];
"""
# Notes whether the page's callbacks were in place when Dash was started.
WATCH_DASH_START = """
let Renderer;
function WatchedRenderer() {
  window.wasReady = Boolean(window.dash_clientside?.gridmend);
  return new Renderer();
}
Object.defineProperty(window, "DashRenderer", {
  set: (value) => (Renderer = value),
  get: () => WatchedRenderer,
});
"""


def test_under_a_prefix_every_module_is_preloaded_and_runs_before_dash(page):
    source = {"source": WATCH_DASH_START}
    page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", source)
    with serving("--url-prefix", "storms") as page.address:
        page.open().shows("#headline", "126 broken lines")
        requested, preloaded = page.finished().run(MODULES)
        assert requested == preloaded
        assert f"{page.address}scripts/" in requested[0]
        assert page.run("return [wasReady, Object.keys(Gridmend)]") == [True, ["app"]]
        page.driver.get("about:blank")
