"""vaarweg accounts"""

import sys
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from vaarweg.commands.shore import StationFile, station_config
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.shore import AccountRole
from vaarweg.config.text import encoding_of
from vaarweg.shore.access.accounts import Account, changing, plain_name, read_accounts
from vaarweg.shore.access.passwords import PasswordHash
from vaarweg.terminal import say

HELP = "Set who may use a shore station. A running station applies changes at once."
accounts = typer.Typer(help=HELP, no_args_is_help=True, rich_markup_mode=None)

AccountName = Annotated[str, typer.Argument(metavar="NAME", help="As the audit log will show it.")]
GivenRole = Annotated[AccountRole, typer.Option(help="An operator also acknowledges and commands.")]
FromStdin = Annotated[bool, typer.Option("--password-stdin", help="Read the password from standard input.")]


@accounts.command()
def add(
    name: AccountName,
    role: GivenRole = AccountRole.VIEWER,
    config: StationFile = None,
    password_stdin: FromStdin = False,
) -> None:
    """Add an account. From the first one on, everyone has to log in."""
    path = station_config(config).accounts_path
    given = {"name": name, "role": role, "password": PasswordHash.of(_ask_password(password_stdin))}
    account = validate(given, Account, "the command line")
    with changing(path) as known:
        if account.name in known:
            raise InputError(f"{path}: has {account.name} already. Remove that account first.")
        known[account.name] = account
    say(f"Added {account.name} to {path}, with the role {role}.")


@accounts.command()
def remove(name: AccountName, config: StationFile = None) -> None:
    """Remove an account, and end its sessions."""
    path, name = station_config(config).accounts_path, plain_name(name)
    with changing(path) as known:
        _require(name, known, path)
        del known[name]
    say(f"Removed {name} from {path}." + ("" if known else " Nobody can log in now."))


@accounts.command()
def password(name: AccountName, config: StationFile = None, password_stdin: FromStdin = False) -> None:
    """Give an account a new password, and end its sessions."""
    path, name = station_config(config).accounts_path, plain_name(name)
    _require(name, read_accounts(path), path)
    hashed = PasswordHash.of(_ask_password(password_stdin))
    with changing(path) as known:
        _require(name, known, path)  # it may have been removed while the user typed
        known[name] = known[name].model_copy(update={"password": hashed})
    say(f"Changed the password of {name} in {path}.")


@accounts.command("list")
def list_accounts(config: StationFile = None) -> None:
    """Show each account's role and name."""
    path = station_config(config).accounts_path
    lines = [f"{account.role:9} {name}" for name, account in sorted(read_accounts(path).items())]
    say(*lines or [f"No accounts in {path}."])


def _require(name: str, known: Collection[str], path: Path) -> None:
    if name not in known:
        raise InputError(f"{path}: has no account {name}. See `vaarweg accounts list`.")


def _ask_password(from_stdin: bool) -> str:
    if from_stdin:
        data = sys.stdin.buffer.read(4096)
        try:
            return data.decode(encoding_of(data)).rstrip("\r\n")
        except UnicodeDecodeError:
            raise InputError("The password should be one line of UTF-8.") from None
    if not sys.stdin.isatty():
        raise InputError("There is no terminal to ask for the password on. Give --password-stdin.")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
