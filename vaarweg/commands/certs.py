"""vaarweg certs"""

from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config.certificates import lines_missing_from_acl, set_up_fleet


def certs(
    mmsis: Annotated[list[int], typer.Argument(metavar="MMSI...", help="The ships that need a certificate.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The fleet's folder. Nothing in it is replaced.")],
    host: Annotated[str, typer.Option(metavar="NAME", help="The broker's name or address, as ships use it.")],
    port: Annotated[int, typer.Option(min=1, max=65535, help="The broker's port.")] = 8883,
) -> None:
    """Make a fleet's certificates and its Mosquitto set-up. Run it again to add ships."""
    written = set_up_fleet(out, host, port, mmsis)
    typer.echo(f"Wrote {', '.join(path.name for path in written) or 'nothing new'} in {out}.")
    typer.echo(
        f"""
Start the broker, as the owner of broker.key:  mosquitto -c {out / "mosquitto.conf"}
Keep ca.key secret. Give each ship ca.crt and its own two files, and put this in its ship.toml:

[mqtt]
url = "mqtts://{f"[{host}]" if ":" in host else host}:{port}"
ca_file = "ca.crt"
cert_file = "{mmsis[0]}.crt"
key_file = "{mmsis[0]}.key"

The shore station takes the same table in shore.toml, with shore.crt and shore.key."""
    )
    if missing := lines_missing_from_acl(out):
        typer.echo(f"\n{out / 'fleet.acl'} lacks these lines. Add them at its end, and reload the broker:\n")
        typer.echo("\n".join(missing))
