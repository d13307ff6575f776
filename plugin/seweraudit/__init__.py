"""Processing tools that start sewer-audit on a project's layers. They hold no engineering."""

from .provider import Plugin


def classFactory(_interface: object) -> Plugin:
    """QGIS calls this to load the plugin."""
    return Plugin()
