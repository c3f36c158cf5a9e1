import io
import sys

import pytest

from pumphouse.controller.console.access.accounts import read_accounts
from pumphouse.controller.console.access.secrecy import digest, password_matches


@pytest.fixture
def user(cli, tmp_path, monkeypatch):
    def run(*arguments, typed="a long password\n"):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        return cli("user", *arguments, "--data", tmp_path)

    return run


@pytest.mark.parametrize(
    "typed", ["a long password", "a long password\r\n", "\ufeffa long ｐａｓｓｗｏｒｄ\n"]
)
def test_a_password_is_kept_only_as_a_private_argon2_hash(user, tmp_path, typed):
    assert user("add", "佐藤", typed=typed).code == 0
    path = tmp_path / "accounts.json"
    assert path.stat().st_mode & 0o077 == 0 and "long" not in path.read_text()
    password_hash = read_accounts(tmp_path).users["佐藤"].password_hash
    assert password_hash.startswith("$argon2id$") and password_matches(password_hash, "a long password")


def test_an_account_can_be_changed_and_removed(user, tmp_path):
    user("add", "sato", "--role", "viewer")
    stamp = read_accounts(tmp_path).users["sato"].stamp
    user("role", "sato", "engineer")
    user("password", "Sato", typed="another password")
    assert user("list", "--json").json == {"users": [{"name": "sato", "role": "engineer", "tokens": []}]}
    assert read_accounts(tmp_path).users["sato"].stamp != stamp
    user("remove", "sato")
    assert user("list", "--json").json == {"users": []}


def test_a_token_is_printed_once_and_can_be_revoked_alone(user, tmp_path):
    user("add", "logger", "--no-password")
    kept = user("token", "logger", "--label", "kept").out.strip()
    user("token", "logger", "--label", "lost")
    user("revoke", "logger", "--label", "lost")
    assert read_accounts(tmp_path).users["logger"].tokens == {"kept": digest(kept)}


@pytest.mark.parametrize(
    ("arguments", "typed", "words"),
    [
        (["add", "SATO"], "a long password", "already has an account"),
        (["add", "<b>"], "a long password", "cannot be a name"),
        (["add", "ito"], "short", "8 to 256"),
        (["password", "ito"], "a long password", "has no account"),
        (["revoke", "sato", "--label", "none"], "", "no token"),
    ],
)
def test_a_mistake_gets_a_message_and_changes_nothing(user, tmp_path, arguments, typed, words):
    user("add", "sato")
    before = read_accounts(tmp_path)
    outcome = user(*arguments, typed=typed)
    assert outcome.code == 2 and words in outcome.err and read_accounts(tmp_path) == before


@pytest.mark.parametrize(("content", "words"), [('{"format": 2}', "newer"), ("[" * 5000, "damaged")], ids=len)
def test_a_newer_or_damaged_file_is_refused_and_kept(user, tmp_path, content, words):
    (tmp_path / "accounts.json").write_text(content)
    outcome = user("add", "sato")
    assert outcome.code == 2 and words in outcome.err and (tmp_path / "accounts.json").read_text() == content
