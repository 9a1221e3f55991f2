"""A page that unpacks itself in the browser, for when thousands are kept."""

import base64
import gzip

WRAPPER = """<!doctype html>
<meta charset="utf-8">
<link rel="icon" href="data:,">
<title>Vaarweg</title>
<noscript>This report needs JavaScript.</noscript>
<script>
addEventListener("load", async () => {
  const bytes = Uint8Array.from(atob("%s"), (each) => each.charCodeAt(0));
  const page = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  document.open();
  document.write(page);
  document.close();
});
</script>
"""  # noqa: E501


def packed(page: str) -> str:
    return WRAPPER % base64.b64encode(gzip.compress(page.encode(), mtime=0)).decode()
