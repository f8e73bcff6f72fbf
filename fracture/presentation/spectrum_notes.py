"""What was read from a case's spectrum and table of rates, for the summary, the report and JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fracture.growth.stresses import leading_stress

if TYPE_CHECKING:
    from fracture.case import Case
    from fracture.tables import Account


def fields(case: Case) -> dict[str, Any]:
    """Return the JSON fields `spectrum` and `rate_table`; each is None without its file."""
    spectrum, rates = _spectrum(case), _rate_table(case)
    return {
        "spectrum": spectrum and {"file": spectrum[0].name, **spectrum[1], **spectrum[0].report()},
        "rate_table": rates and {"file": rates.name, **rates.report()},
    }


def rows(case: Case) -> list[tuple[str, str]]:
    """Return the summary's labels and texts; there are none for a case without such files."""
    found = []
    if spectrum := _spectrum(case):
        account, read = spectrum
        cycles = f"{read['cycles_per_pass']:,.15g} cycle{'s' * (read['cycles_per_pass'] != 1)}"
        kind = leading_stress(case)[0].rpartition(".")[2].removeprefix("max_").replace("_", " ")
        extremes = (
            f"highest {kind} {read['highest_stress']:.5g} MPa, "
            f"lowest {read['lowest_stress']:.5g} MPa"
        )
        found.append(("Spectrum", _text(account, f"{cycles} in a pass", extremes)))
    if rates := _rate_table(case):
        found.append(("Rate table", _text(rates)))
    return found


def _text(account: Account, *facts: str) -> str:
    used = ", ".join([f"{account.name}: {account.used:,} row{'s' * (account.used != 1)}", *facts])
    return "; ".join([used, *account.omissions()])


def _spectrum(case: Case) -> tuple[Account, dict[str, float]] | None:
    """Return the file's account, and its cycles and stresses in MPa as the case scales them."""
    if (file := case.load.spectrum) is None:
        return None
    from fracture.growth.spectrum import read_spectrum

    spectrum = read_spectrum(file.name, file.content)
    cycles, scale = spectrum.cycles, abs(leading_stress(case)[1])
    return spectrum.account, {
        "cycles_per_pass": float(f"{cycles.count.sum():.12g}"),
        "highest_stress": scale * float(cycles.peak.max()),
        "lowest_stress": scale * float(cycles.valley.min()) + 0.0,  # never -0
    }


def _rate_table(case: Case) -> Account | None:
    if (growth := case.growth) is None or growth.file is None:
        return None
    from fracture.growth.rate_table import read_rate_table

    return read_rate_table(
        (growth.file.name, growth.file.content),
        k_unit=growth.mpa_sqrt_m_per_k_unit,
        rate_unit=growth.mm_per_rate_unit,
    )[2]
