"""Tasks, each in an environment built from requirements.lock. `nox -l` lists them."""

import nox

nox.needs_version = ">=2025.2.9"
nox.options.default_venv_backend = "venv"
nox.options.reuse_venv = "yes"
nox.options.sessions = ["lint", "tests"]

PROJECT = nox.project.load_toml()
OFFLINE = {"EEGREPRO_OFFLINE": "1"}


def install(session: nox.Session, *groups: str, extras: str = "") -> None:
    """Install the checkout with some dependency groups, at the locked versions."""
    packages = nox.project.dependency_groups(PROJECT, *groups)
    session.install("-q", "-c", "requirements.lock", "-e", f".[{extras}]" if extras else ".", *packages)


@nox.session
def reproduce(session: nox.Session) -> None:
    """Run the papers into results/. Arguments after -- go to `eegrepro run`."""
    install(session)
    session.run("eegrepro", "run", *session.posargs)


@nox.session
def tests(session: nox.Session) -> None:
    """Run the tests, with those on real data if EEGREPRO_DATA is set."""
    install(session, "tests", extras="dask,formats")
    session.run("pytest", "-n", "2", "--dist", "worksteal", *session.posargs, env=OFFLINE)


@nox.session
def lint(session: nox.Session) -> None:
    """Run ruff on all code and mypy on the source."""
    install(session, "lint")
    session.run("ruff", "check", ".")
    session.run("ruff", "format", "--check", ".")
    session.run("mypy")


@nox.session
def lab(session: nox.Session) -> None:
    """Open the notebooks in JupyterLab."""
    install(session, extras="lab")
    session.run("jupyter", "lab", "notebooks", *session.posargs)


@nox.session
def bench(session: nox.Session) -> None:
    """Time each method beside its peer. Arguments name benchmarks."""
    install(session, "bench")
    session.run("python", "-m", "benchmarks", *session.posargs, env=OFFLINE)


@nox.session
def publish(session: nox.Session) -> None:
    """Refresh figures/, the executed notebooks and the README's scorecard from the open data."""
    install(session)
    session.run("python", "-m", "eegrepro.runs.publish", *session.posargs)


@nox.session
def browser(session: nox.Session) -> None:
    """Test the report and JupyterLab in Chromium, found on PATH or named by EEGREPRO_BROWSER."""
    install(session, "browser", extras="lab")
    session.run("pytest", "-m", "browser", "tests/slow", *session.posargs, env=OFFLINE)


@nox.session(name="install")
def install_test(session: nox.Session) -> None:
    """Test a wheel and a git URL in empty environments."""
    install(session, "tests")
    session.run("pytest", "-m", "install", "tests/slow", *session.posargs, env=OFFLINE)


@nox.session
def lock(session: nox.Session) -> None:
    """Rewrite requirements.lock for every platform. Pass `-- --upgrade` for newer versions."""
    session.install("-q", "uv")
    groups = [f"--group={name}" for name in PROJECT["dependency-groups"]]
    options = ["--universal", "--python-version=3.11", "--all-extras", "--no-header", "--no-annotate", "-q"]
    session.run(
        "uv", "pip", "compile", "pyproject.toml", *options, *groups, "-o", "requirements.lock", *session.posargs
    )
