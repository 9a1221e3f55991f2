"""The unit that runs one ship's daemon, and the paths that its sandbox must leave open."""

import stat
import sys
from collections.abc import Iterable
from pathlib import Path
from string import Template
from urllib.parse import unquote, urlsplit

from config.errors import InputError
from config.ship import DEFAULT_SOCKET, RecorderSettings, ShipConfig

FOLDER = Path(__file__).parent
USER = "vaarweg"
UNIT = Path("etc/systemd/system/vaarweg.service")
SYSUSERS = Path("etc/sysusers.d/vaarweg.conf")
HIDDEN = "/home", "/root", "/run/user", "/tmp", "/var/tmp"  # by ProtectHome and PrivateTmp
MADE_BY_SYSTEMD = DEFAULT_SOCKET.parent, RecorderSettings().folder


class Service:
    def __init__(self, config: ShipConfig, config_path: Path, python: Path = Path(sys.executable)) -> None:
        self._config, self._python = config, python  # not resolved: the link is what selects the venv
        self._config_path = config_path.parent.resolve() / config_path.name

    def files(self) -> dict[Path, str]:
        """By their path below the root. Raises InputError for a path that a unit cannot hold."""
        if set(str(self._python)) & set("\"'\\"):
            raise InputError(
                f"{self._python}: systemd runs no program with a quote or a backslash in its path. "
                "Install Vaarweg elsewhere, such as in /opt/vaarweg."
            )
        # The colon keeps systemd from reading a $ as a variable.
        command = f":{_quoted(self._python)} -m vaarweg onboard --config {_quoted(self._config_path)}"
        unit = Template((FOLDER / UNIT.name).read_text(encoding="utf-8"))
        return {
            UNIT: unit.substitute(command=command, paths="\n".join(self._openings())),
            SYSUSERS: (FOLDER / "sysusers.conf").read_text(encoding="utf-8"),
        }

    @property
    def written_folders(self) -> list[Path]:
        """Those that systemd does not make by itself."""
        folders = self._config.recorder.folder, self._config.control_socket.parent
        return sorted({folder.resolve() for folder in folders if not _within(folder, MADE_BY_SYSTEMD)})

    def private_paths(self) -> list[Path]:
        """What the service must read, but not every user may."""
        shown, private = self._shown_folders(), set[Path]()
        for path in self._read_paths():
            # A hidden folder's own parents are replaced by open ones.
            way = [
                each for each in (path, *path.parents) if not _within(path, HIDDEN) or _within(each, shown)
            ]
            private.update(each for each in way if not _open_to_all(each))
        return sorted(private)

    def _openings(self) -> list[str]:
        written = self.written_folders
        return [
            *(f"BindReadOnlyPaths=-{_quoted(each)}" for each in self._shown_folders() if each not in written),
            *(f"BindPaths={_quoted(each)}" for each in written if _within(each, HIDDEN)),
            *(f"ReadWritePaths={_quoted(each)}" for each in written),
        ]

    def _read_paths(self) -> set[Path]:
        """Both ends of each link."""
        config, mqtt = self._config, self._config.mqtt
        program = self._python.parents[1], Path(sys.base_prefix), FOLDER.parents[1]
        urls = (urlsplit(source.url) for source in config.sources)
        logs = (Path(unquote(url.path)) for url in urls if url.scheme == "file")
        keys = (mqtt.ca_file, mqtt.cert_file, mqtt.key_file) if mqtt else ()
        paths = *program, self._config_path, *logs, *filter(None, keys)
        return {*paths, *(path.resolve() for path in paths)}

    def _shown_folders(self) -> list[Path]:
        """Folders, because a file that is bound by itself would stay the old one after an edit."""
        folders = {path.parent if path.is_file() else path for path in self._read_paths()}
        hidden = {folder for folder in folders if _within(folder, HIDDEN)}
        return sorted(folder for folder in hidden if not _within(folder, hidden - {folder}))


def _within(path: Path, folders: Iterable[Path | str]) -> bool:
    return any(path.is_relative_to(folder) for folder in folders)


def _open_to_all(path: Path) -> bool:
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return bool(mode & (stat.S_IXOTH if stat.S_ISDIR(mode) else stat.S_IROTH))


def _quoted(path: Path) -> str:
    if not str(path).isprintable():
        raise InputError(f"{path}: a unit cannot name a path with a control character in it. Rename it.")
    return '"' + str(path).replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") + '"'
