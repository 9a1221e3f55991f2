"""How the station may be reached: on loopback, under TLS or behind a proxy."""

import ssl

from cryptography import x509

from vaarweg.config.errors import InputError
from vaarweg.config.shore import ShoreConfig, TlsSettings, is_loopback
from vaarweg.shore.access.accounts import Roster


def checked_roster(config: ShoreConfig) -> Roster:
    """Raises InputError for a station that would be open to anyone, or send passwords unencrypted."""
    roster, remedy = Roster(config.accounts_path), "Add one with `vaarweg accounts add NAME`"
    exposed = not is_loopback(config.host)
    if not roster.accounts():
        if roster.in_force() or config.accounts_file:
            raise InputError(f"{config.accounts_path}: holds no account. {remedy}.")
        if exposed:
            raise InputError(
                f"host: {config.host} can be reached from other computers, so it needs accounts, "
                f"and {config.accounts_path} has none. {remedy}, or listen on 127.0.0.1."
            )
        if config.public_url:
            raise InputError(f"public_url: needs accounts, and {config.accounts_path} has none. {remedy}.")
    if exposed and not (config.tls or config.public_url):
        raise InputError(
            f"host: on {config.host}, passwords would cross the network unencrypted. "
            "Give [tls] a cert_file and a key_file, or set public_url to the address of a proxy that has TLS."
        )
    return roster


def tls_context(config: ShoreConfig) -> ssl.SSLContext | None:
    """None without [tls]. Raises InputError."""
    if (tls := config.tls) is None:
        return None
    certificate_of(tls)  # for a message that names the right one of the two files

    def no_passphrase() -> str:
        raise InputError(f"{tls.key_file}: has a passphrase, which a service cannot type. Remove it.")

    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    try:
        context.load_cert_chain(tls.cert_file, tls.key_file, no_passphrase)
    except ssl.SSLError:
        raise InputError(f"{tls.key_file}: should be the key of {tls.cert_file}, in PEM form.") from None
    except OSError as error:
        raise InputError(f"{tls.key_file}: cannot be read: {error.strerror}.") from None
    return context


def certificate_of(tls: TlsSettings) -> x509.Certificate:
    """Raises InputError."""
    try:
        return x509.load_pem_x509_certificate(tls.cert_file.read_bytes())
    except OSError as error:
        raise InputError(f"{tls.cert_file}: cannot be read: {error.strerror}.") from None
    except ValueError:
        raise InputError(f"{tls.cert_file}: should be a certificate in PEM form.") from None


def certified_names(tls: TlsSettings) -> list[str]:
    """Each may start with a wildcard."""
    extensions = (each.value for each in certificate_of(tls).extensions)
    lists = (each for each in extensions if isinstance(each, x509.SubjectAlternativeName))
    return [name.lower() for each in lists for name in each.get_values_for_type(x509.DNSName)]
