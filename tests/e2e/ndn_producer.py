"""A python-ndn producer: ndn_producer.py URI PREFIX FILE serves the file as PREFIX/v=1/seg=K."""

import sys
from pathlib import Path

from ndn.appv2 import NDNApp
from ndn.client_conf import default_face
from ndn.encoding import Component, Name
from ndn.security import HmacSha256Signer

SEGMENT = 8000
KEY = b"what the producer and its consumers share"


def serve(uri, prefix, content):
    app = NDNApp(face=default_face(uri))
    parts = [content[at : at + SEGMENT] for at in range(0, len(content), SEGMENT)]
    last = len(parts) - 1

    def on_interest(name, _parameters, reply, _context):
        segmented = Component.get_type(name[-1]) == Component.TYPE_SEGMENT
        number = Component.to_number(name[-1]) if segmented else 0
        reply(
            app.make_data(
                Name.from_str(f"{prefix}/v=1/seg={number}"),
                parts[number],
                HmacSha256Signer("/key", KEY),
                freshness_period=3_600_000,
                # As a producer of a stream would, it tells the end only at the end.
                final_block_id=Component.from_segment(last) if number == last else None,
            )
        )

    async def register():
        app.attach_handler(prefix, on_interest)
        print("registered" if await app.register(prefix) else "refused", flush=True)

    app.run_forever(register())


if __name__ == "__main__":
    serve(sys.argv[1], sys.argv[2], Path(sys.argv[3]).read_bytes())
