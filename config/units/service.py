"""The unit that runs a ship's daemon or a shore station, and the paths that its sandbox must leave open."""

import stat
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from string import Template
from urllib.parse import unquote, urlsplit

from vaarweg.config.errors import InputError
from vaarweg.config.ship import DEFAULT_SOCKET, RecorderSettings, ShipConfig
from vaarweg.config.shore import ShoreConfig

FOLDER = Path(__file__).parent
UNITS, SYSUSERS = Path("etc/systemd/system"), Path("etc/sysusers.d")
HIDDEN = "/home", "/root", "/run/user", "/tmp", "/var/tmp"  # by ProtectHome and PrivateTmp
MAY_BIND_LOW_PORTS = "CapabilityBoundingSet=CAP_NET_BIND_SERVICE", "AmbientCapabilities=CAP_NET_BIND_SERVICE"


@dataclass(frozen=True)
class _Needs:
    name: str  # of the unit and of its user
    command: str
    reads: list[Path | None]
    writes: list[Path]
    made_by_systemd: list[Path]
    privileges: tuple[str, ...] = ()


def _needs_aboard(config: ShipConfig) -> _Needs:
    urls = (urlsplit(source.url) for source in config.sources)
    return _Needs(
        "vaarweg",
        "onboard",
        reads=[
            *(Path(unquote(url.path)) for url in urls if url.scheme == "file"),
            *(source.signalk.token_file for source in config.sources if source.signalk),
        ],
        writes=[config.recorder.folder, config.control_socket.parent],
        made_by_systemd=[DEFAULT_SOCKET.parent, RecorderSettings().folder],
    )


def _needs_ashore(config: ShoreConfig) -> _Needs:
    accounts = None if config.accounts_path.is_relative_to(config.folder) else config.accounts_path
    return _Needs(
        "vaarweg-shore",
        "shore",
        reads=[accounts, *((config.tls.cert_file, config.tls.key_file) if config.tls else ())],
        writes=[config.folder],
        made_by_systemd=[Path("/var/lib/vaarweg-shore")],
        privileges=MAY_BIND_LOW_PORTS if 0 < config.port < 1024 else (),
    )


class Service:
    def __init__(
        self, config: ShipConfig | ShoreConfig, config_path: Path, python: Path = Path(sys.executable)
    ) -> None:
        self._config, self._python = config, python  # not resolved: the link is what selects the venv
        self._config_path = config_path.parent.resolve() / config_path.name
        self._needs = _needs_aboard(config) if isinstance(config, ShipConfig) else _needs_ashore(config)
        self.name = self._needs.name

    def files(self) -> dict[Path, str]:
        """By their path below the root. Raises InputError for a path that a unit cannot hold."""
        if set(str(self._python)) & set("\"'\\"):
            raise InputError(
                f"{self._python}: systemd runs no program with a quote or a backslash in its path. "
                "Install Vaarweg elsewhere, such as in /opt/vaarweg."
            )
        # The colon keeps systemd from reading a $ as a variable.
        program = f":{_quoted(self._python)} -m vaarweg {self._needs.command}"
        command = f"{program} --config {_quoted(self._config_path)}"
        unit, user = f"{self.name}.service", f"{self.name}.conf"
        template = Template((FOLDER / unit).read_text(encoding="utf-8"))
        return {
            UNITS / unit: template.substitute(command=command, paths="\n".join(self._openings())),
            SYSUSERS / user: (FOLDER / user).read_text(encoding="utf-8"),
        }

    @property
    def written_folders(self) -> list[Path]:
        """Those that systemd does not make by itself."""
        folders, made = self._needs.writes, self._needs.made_by_systemd
        return sorted({folder.resolve() for folder in folders if not _within(folder, made)})

    def private_paths(self) -> list[Path]:
        """What the service must read, but not every user may."""
        shown, private = self._shown_folders(), set[Path]()
        for path in self._read_paths():
            # A hidden folder's own parents are replaced by open ones.
            seen = (x for x in (path, *path.parents) if not _within(path, HIDDEN) or _within(x, shown))
            private.update(each for each in seen if not _open_to_all(each))
        return sorted(private)

    def _openings(self) -> list[str]:
        written = self.written_folders
        return [
            *(f"BindReadOnlyPaths=-{_quoted(each)}" for each in self._shown_folders() if each not in written),
            *(f"BindPaths={_quoted(each)}" for each in written if _within(each, HIDDEN)),
            *(f"ReadWritePaths={_quoted(each)}" for each in written),
            *self._needs.privileges,
        ]

    def _read_paths(self) -> set[Path]:
        """Both ends of each link."""
        mqtt = self._config.mqtt
        program = self._python.parents[1], Path(sys.base_prefix), FOLDER.parents[1]
        keys = (mqtt.ca_file, mqtt.cert_file, mqtt.key_file) if mqtt else ()
        paths = *program, self._config_path, *filter(None, (*self._needs.reads, *keys))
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
