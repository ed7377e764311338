"""The `kronbook` command."""

from kronbook.cli.parser import main as main
