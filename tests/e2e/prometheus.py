"""Asks a real Prometheus."""

import json
import urllib.error
import urllib.parse
import urllib.request


def ask(address, path, **parameters):
    """The data of an answer, or None while Prometheus is starting."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(f"http://{address}/api/v1/{path}?{urllib.parse.urlencode(parameters)}",
                         timeout=60) as answer:
            return json.load(answer)["data"]
    except urllib.error.HTTPError as error:
        assert error.code == 503, (parameters, error.read())
    except urllib.error.URLError:
        pass
    return None


def query(address, expression):
    return (ask(address, "query", query=expression) or {}).get("result", [])
