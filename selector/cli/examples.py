"""The examples command."""

from pathlib import Path

from selector.cli import terminal
from selector.i18n.messages import Message
from selector.runtime.resources import resource_folder


def write_examples(folder: Path) -> None:
    source, written, kept = resource_folder("examples"), 0, []
    for name in sorted(each.relative_to(source) for each in source.rglob("*") if each.is_file()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with (folder / name).open("xb") as file:
                file.write((source / name).read_bytes())
            written += 1
        except FileExistsError:
            kept.append(name.as_posix())
    terminal.write(Message("admin_command.examples_written", count=written, folder=folder))
    if kept:
        terminal.write(Message("admin_command.examples_kept", names=kept))
    print(Message("admin_command.examples_try", path=folder / "lift.toml"))
