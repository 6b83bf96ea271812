"""The page round the views: header, sidebar, map, dock and dialogs."""
