"""A folder of models on this machine."""

from pathlib import Path

from ..errors import InputError
from ..formats.suffixes import compressed_for
from ..runtime import atomic_file
from .catalogue import Entry, spelling
from .checksum import BadCopyError, checked_text, size_limit


class Folder:
    def __init__(self, path: Path) -> None:
        """Lists the folder once. One that does not exist holds nothing."""
        self.path = path
        self._files: dict[str, list[Path]] = {}
        try:
            for file in sorted(filter(Path.is_file, path.iterdir())):
                self._files.setdefault(spelling(file.name), []).append(file)
        except FileNotFoundError:
            pass
        except OSError as error:
            raise InputError(f"cannot list: {error.strerror}", str(path)) from None

    def has_file_for(self, entry: Entry) -> bool:
        return spelling(entry.name) in self._files

    def good_file(self, entry: Entry) -> Path | None:
        try:
            return self.find(entry)[0]
        except BadCopyError:
            return None

    def find(self, entry: Entry) -> tuple[Path, bytes]:
        """The first file of that name that has the checksum, and its text; or BadCopyError."""
        fault = BadCopyError("no such file", str(self.path / entry.file_name))
        for file in self._files.get(spelling(entry.name), []):
            try:
                with file.open("rb") as stream:
                    return file, checked_text(entry, stream.read(size_limit(entry)), str(file))
            except OSError as error:
                fault = BadCopyError(f"cannot read: {error.strerror}", str(file))
            except BadCopyError as error:
                fault = error
        raise fault

    def save(self, entry: Entry, text: bytes) -> None:
        """The file appears whole, or OSError leaves things as they were."""
        atomic_file.replace(self.path / entry.file_name, compressed_for(entry.file_name, text))
