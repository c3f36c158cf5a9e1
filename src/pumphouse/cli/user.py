"""`pumphouse user`: the console's accounts. A running controller sees each change within a second."""

import getpass
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pumphouse.cli.options import JsonOption, notice, print_json
from pumphouse.controller.console.access.accounts import editing_accounts, read_accounts
from pumphouse.plant.errors import InputError

user = typer.Typer(help="Manage the console's accounts and tokens.", no_args_is_help=True)


class RoleChoice(StrEnum):
    viewer = "viewer"
    operator = "operator"
    engineer = "engineer"


Name = Annotated[str, typer.Argument(metavar="NAME", show_default=False)]
Data = Annotated[Path, typer.Option("--data", metavar="DIR", help="The data folder that `run` uses.")]


@user.command()
def add(
    name: Name,
    data: Data,
    role: Annotated[RoleChoice, typer.Option(help="What the account may do.")] = RoleChoice.operator,
    no_password: Annotated[bool, typer.Option("--no-password", help="For a script: tokens only.")] = False,
) -> None:
    """Make an account. The password is asked for, or read from standard input."""
    read_accounts(data).add(name, role.value)  # refuse a bad name before asking for a password
    chosen = None if no_password else _ask_for_password()
    with editing_accounts(data) as accounts:
        account = accounts.add(name, role.value)
        if chosen is not None:
            account.set_password(chosen)
    print(f"Added {name} as {role.value}.")


@user.command("list")
def list_accounts(data: Data, as_json: JsonOption = False) -> None:
    """Show the accounts, their roles and the labels of their tokens."""
    users = sorted(read_accounts(data).users.items())
    if as_json:
        rows = [{"name": name, "role": each.role, "tokens": list(each.tokens)} for name, each in users]
        print_json({"users": rows})
        return
    if not users:
        notice(f"{data} has no accounts; make one with `pumphouse user add`")
    for name, account in users:
        tokens = f"  tokens: {', '.join(account.tokens)}" if account.tokens else ""
        print(f"{account.role:9} {name}{tokens}")


@user.command()
def password(name: Name, data: Data) -> None:
    """Set a new password, and end the account's sessions."""
    read_accounts(data).require(name)
    chosen = _ask_for_password()
    with editing_accounts(data) as accounts:
        accounts.users[accounts.require(name)].set_password(chosen)
    print(f"Changed the password of {name}.")


@user.command()
def role(name: Name, role: RoleChoice, data: Data) -> None:
    """Change what an account may do."""
    with editing_accounts(data) as accounts:
        accounts.users[accounts.require(name)].role = role.value
    print(f"{name} is now {role.value}.")


@user.command()
def token(
    name: Name, data: Data, label: Annotated[str, typer.Option(help="What it is for.")] = "script"
) -> None:
    """Print a new token, with which a script acts as this account."""
    with editing_accounts(data) as accounts:
        secret = accounts.users[accounts.require(name)].issue_token(label)
    notice("keep this token now; only its hash is stored")
    print(secret)


@user.command()
def revoke(
    name: Name,
    data: Data,
    label: Annotated[str | None, typer.Option(help="Revoke this token alone.")] = None,
) -> None:
    """End all of an account's sessions and tokens, or one token."""
    with editing_accounts(data) as accounts:
        account = accounts.users[accounts.require(name)]
        if label is None:
            account.end_sessions()
            account.tokens.clear()
        else:
            account.revoke_token(label)
    print(f"Revoked {'every session and token' if label is None else f'the token {label}'} of {name}.")


@user.command()
def remove(name: Name, data: Data) -> None:
    """Delete an account, with its sessions and tokens."""
    with editing_accounts(data) as accounts:
        del accounts.users[accounts.require(name)]
    print(f"Removed {name}.")


def _ask_for_password() -> str:
    try:
        if not sys.stdin.isatty():
            return sys.stdin.readline(1024).rstrip("\r\n").removeprefix("\ufeff")
        chosen = getpass.getpass("Password: ")
        if getpass.getpass("Again: ") != chosen:
            raise InputError("the two passwords differ; try again")
    except UnicodeError:
        raise InputError("the password is not in this terminal's encoding; save it as UTF-8") from None
    return chosen
