"""A fleet's certificates and its broker's set-up, in one folder. What is there is never overwritten."""

import ipaddress
import os
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from importlib.resources import files
from pathlib import Path
from string import Template

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from vaarweg.config.errors import InputError

AUTHORITY_LASTS = timedelta(days=20 * 365)
CERTIFICATE_LASTS = timedelta(days=5 * 365)
BACKDATED = timedelta(days=1)  # for a computer whose clock is behind

_HOST_NAME = re.compile(r"(?=.{1,253}$)[A-Za-z0-9_-]{1,63}(\.[A-Za-z0-9_-]{1,63})*")
_ENCRYPTING = "key_encipherment", "data_encipherment", "key_agreement", "encipher_only", "decipher_only"
_OTHER_USES = "digital_signature", "content_commitment", *_ENCRYPTING  # than signing certificates and CRLs


def set_up_fleet(folder: Path, host: str, port: int, mmsis: Iterable[int]) -> list[Path]:
    """Writes whatever the folder lacks, and returns those files. Raises InputError."""
    address, ships = _address(host), list(mmsis)
    for mmsi in ships:
        if not 0 < mmsi <= 999_999_999:
            raise InputError(f"MMSI: should be from 1 to 999999999, not {mmsi}.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        fleet = _FleetFolder(folder.resolve())
        fleet.check_broker(address, port)
        fleet.issue("broker", [address])
        for name in ("shore", *map(str, ships)):
            fleet.issue(name)
        for name in ("mosquitto.conf", "fleet.acl"):
            template = Template(_shipped(name))
            fleet.write(name, template.substitute(folder=folder.resolve(), port=port).encode())
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot be used: {error.strerror}.") from None
    return fleet.written


def lines_missing_from_acl(folder: Path) -> list[str]:
    """What to append to an older fleet.acl for the rights that a new one gives. Raises InputError."""
    path = folder / "fleet.acl"
    try:
        granted = _rights(path.read_text(encoding="utf-8", errors="replace"))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    return [line for right in _rights(_shipped(path.name)) if right not in granted for line in right]


def _rights(acl: str) -> list[tuple[str, ...]]:
    """A `pattern` line holds for everyone, and a `topic` line for the last `user` above it."""
    rights, user = list[tuple[str, ...]](), ""
    for line in (" ".join(line.split()) for line in acl.splitlines()):
        if line.startswith("user "):
            user = line
        elif line.startswith(("pattern ", "topic ")):
            rights.append((user, line) if line.startswith("topic ") else (line,))
    return rights


def _shipped(name: str) -> str:
    return (files("vaarweg.config") / "broker" / name).read_text(encoding="utf-8")


class _FleetFolder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.written: list[Path] = []
        if not (folder / "ca.key").exists() and any(folder.glob("*.crt")):
            raise InputError(f"{folder / 'ca.key'}: is missing. Put it back, or start in an empty folder.")
        self._authority_key = self._key("ca")
        if not (folder / "ca.crt").exists():
            self._create_authority()
        self._authority = self._certificate("ca")
        if self._authority.public_key() != self._authority_key.public_key():
            raise InputError(f"{folder / 'ca.key'}: is not the key of ca.crt. Put the right one back.")

    def check_broker(self, address: x509.GeneralName, port: int) -> None:
        """What is kept from an earlier run must not quietly differ from what is asked now."""
        certificate, settings = self._folder / "broker.crt", self._folder / "mosquitto.conf"
        if certificate.exists():
            extensions = (each.value for each in self._certificate("broker").extensions)
            if not any(isinstance(x, x509.SubjectAlternativeName) and address in x for x in extensions):
                raise InputError(f"{certificate}: is not for {address.value}. Delete it to get one that is.")
        if settings.exists() and not re.search(rb"(?m)^listener\s+%d\b" % port, settings.read_bytes()):
            raise InputError(f"{settings}: has no listener on port {port}. Edit it, or give its --port.")

    def issue(self, name: str, addresses: Sequence[x509.GeneralName] = ()) -> None:
        path = self._folder / f"{name}.crt"
        if path.exists():
            if not path.with_suffix(".key").exists() and addresses:
                raise InputError(f"{path}: has lost its key. Delete it to get a new pair.")
            return  # a ship's key may have been moved aboard
        # A broker is also a client, of the broker that it bridges to.
        uses = [ExtendedKeyUsageOID.CLIENT_AUTH, *[ExtendedKeyUsageOID.SERVER_AUTH] * bool(addresses)]
        signer = x509.AuthorityKeyIdentifier.from_issuer_public_key(self._authority_key.public_key())
        draft = (
            _draft(_named(name), self._authority.subject, self._key(name), CERTIFICATE_LASTS)
            .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
            .add_extension(x509.ExtendedKeyUsage(uses), critical=False)
            .add_extension(signer, critical=False)
        )
        if addresses:
            draft = draft.add_extension(x509.SubjectAlternativeName(addresses), critical=False)
        self._sign(name, draft)

    def write(self, name: str, content: bytes, mode: int = 0o644) -> None:
        path = self._folder / name
        if not path.exists():
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
                file.write(content)
            self.written.append(path)

    def _create_authority(self) -> None:
        name = _named("Vaarweg fleet CA")
        signs_only = x509.KeyUsage(key_cert_sign=True, crl_sign=True, **dict.fromkeys(_OTHER_USES, False))
        draft = _draft(name, name, self._authority_key, AUTHORITY_LASTS)
        draft = draft.add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        self._sign("ca", draft.add_extension(signs_only, critical=True))

    def _sign(self, name: str, draft: x509.CertificateBuilder) -> None:
        certificate = draft.sign(self._authority_key, hashes.SHA256())
        self.write(f"{name}.crt", certificate.public_bytes(serialization.Encoding.PEM))

    def _key(self, name: str) -> ec.EllipticCurvePrivateKey:
        path = self._folder / f"{name}.key"
        form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        self.write(path.name, ec.generate_private_key(ec.SECP256R1()).private_bytes(*form), mode=0o600)
        try:
            key = serialization.load_pem_private_key(path.read_bytes(), password=None)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, ec.EllipticCurvePrivateKey):
            raise InputError(f"{path}: is not a key that `vaarweg certs` made. Put the original back.")
        return key

    def _certificate(self, name: str) -> x509.Certificate:
        path = self._folder / f"{name}.crt"
        try:
            return x509.load_pem_x509_certificate(path.read_bytes())
        except ValueError:
            raise InputError(f"{path}: is not a certificate in PEM form. Put the original back.") from None


def _address(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        if not _HOST_NAME.fullmatch(host):
            raise InputError(f"--host: should be a host name or an IP address, not {host!r}.") from None
        return x509.DNSName(host.lower())


def _named(name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])


def _draft(
    subject: x509.Name, issuer: x509.Name, key: ec.EllipticCurvePrivateKey, lasts: timedelta
) -> x509.CertificateBuilder:
    now = datetime.now(UTC)
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - BACKDATED)
        .not_valid_after(now + lasts)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )
