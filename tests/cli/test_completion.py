"""Shell completion, asked for as the shells' scripts ask for it."""

import pytest

from pathfollow_cli.cli.app import COMMANDS


@pytest.fixture
def ask(pathfollow, monkeypatch, capfd):
    def call(instruction, typed=""):
        monkeypatch.setenv("_PATHFOLLOW_COMPLETE", instruction)
        monkeypatch.setenv("COMP_WORDS", f"pathfollow {typed}")
        monkeypatch.setenv("COMP_CWORD", str(len(typed.split(" "))))
        with pytest.raises(SystemExit, match="0"):
            pathfollow()
        return capfd.readouterr().out

    return call


@pytest.mark.parametrize(
    ("typed", "offers"),
    [
        ("", [f"plain,{name}" for name in COMMANDS]),
        ("netlib f", ["plain,fetch"]),
        ("netlib run afi", ["plain,afiro"]),
        ("netlib run --dir ", ["dir,"]),
        ("solve bak", ["file,bak"]),
        ("solve m.mps --method s", ["plain,simplex", "plain,short-step"]),
        ("batch a.mps b", ["file,b"]),
        ("batch --res", ["plain,--resume"]),
        ("batch --resume o", ["file,o"]),
    ],
)
def test_offers(ask, typed, offers):
    assert ask("bash_complete", typed).split() == offers


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_has_a_script(ask, shell):
    assert f"_PATHFOLLOW_COMPLETE={shell}_complete" in ask(f"{shell}_source")
