"""The `knitfea` command. Each subcommand imports what it needs, so that help is instant."""

from fea.cli._main import main

__all__ = ["main"]
