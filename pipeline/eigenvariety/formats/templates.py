"""Fills the Jinja templates of the READMEs and of the report."""


def render(package: str, template: str, /, **values: object) -> str:
    """A template of the package's ``templates`` folder. In HTML, every value is escaped."""
    import jinja2  # Most jobs write no page, and need not wait for it.

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=template.endswith(".html.j2"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    # As globals, the values also reach the macros that a template imports.
    environment.globals.update(values, plural=plural, zip=zip)
    return environment.get_template(template).render()


def plural(count: int, noun: str) -> str:
    """As in "1 component" and "2 components"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
