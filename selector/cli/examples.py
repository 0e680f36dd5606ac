"""The `examples` command, which copies the bundled examples into a user's folder."""

from pathlib import Path

from selector.cli import terminal
from selector.i18n.messages import Message
from selector.runtime.resources import resource_folder


def write_examples(folder: Path) -> None:
    """Copy the bundled examples into a folder, leave any file that exists as it is, and print what was done."""
    source = resource_folder("examples")
    written_count = 0
    existing_names = []
    for name in sorted(path.relative_to(source) for path in source.rglob("*") if path.is_file()):
        target = folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as file:
                file.write((source / name).read_bytes())
            written_count += 1
        except FileExistsError:
            existing_names.append(name.as_posix())
    terminal.print_wrapped(Message("admin_command.examples_written", count=written_count, folder=folder))
    if existing_names:
        terminal.print_wrapped(Message("admin_command.examples_kept", names=existing_names))
    print(Message("admin_command.examples_try", path=folder / "lift.toml"))
