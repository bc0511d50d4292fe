"""How the site and its API word the options and commands to which a message refers."""

from ..messages import Reference, worded


def for_the_site(message: str) -> str:
    """Commands become pages, and options become the fields of a form.

    >>> from critdb.messages import command, option
    >>> for_the_site("Use " + command("nearest") + ", or give " + option("qubits", 3))
    'Use the Nearest page, or give the field "Qubits" set to 3'
    """
    return worded(message, _as_page_or_field)


def for_the_api(message: str) -> str:
    """Commands become routes, and options become parameters."""
    return worded(message, _as_route_or_parameter)


def _as_page_or_field(reference: Reference) -> str:
    kind, name, value = reference
    if kind == "option":
        return _set_to(f'the field "{name.replace("_", " ").strip().capitalize()}"', value)
    return f"the {name.capitalize()} page" if kind == "command" else ""


def _as_route_or_parameter(reference: Reference) -> str:
    kind, name, value = reference
    if kind == "option":
        return _set_to(f'the parameter "{name}"', value)
    return f"/api/{name}" if kind == "command" else ""


def _set_to(setting: str, value: str) -> str:
    return f"{setting} set to {value}" if value else setting
