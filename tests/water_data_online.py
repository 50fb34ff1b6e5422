"""A stand-in for Water Data Online on loopback, for every test that downloads."""

import json
import threading
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

FLOW, TEMPERATURE = "Water Course Discharge", "Water Temperature"
DAILY = "DMQaQc.Merged.DailyMean.24HR"


class StandIn:
    """Answers from the series added to it, unless `override(query)` gives (status, body)."""

    def __init__(self):
        self.url = ""
        self.series = []
        self.requests = []
        self.agents = set()
        self.override = lambda query: None

    def add(self, station, first, values, unit="cumec", parameter=FLOW, name=DAILY, time="00:00"):
        """Each value is a number, or a number and its quality code."""
        days = (date.fromisoformat(first) + timedelta(days) for days in range(len(values)))
        data = [
            [f"{day}T{time}:00.000+10:00", *(value if isinstance(value, tuple) else (value, 10))]
            for day, value in zip(days, values, strict=True)
        ]
        about = {"station_no": station, "station_name": "Test River at Loopback", "ts_name": name}
        about |= {"ts_id": str(len(self.series)), "parametertype_name": parameter}
        about |= {"from": data[0][0] if data else "", "to": data[-1][0] if data else ""}
        self.series.append((about | {"ts_unitsymbol": unit}, data))

    def answer(self, query):
        if query["request"] == "getTimeseriesList":
            keys = ("station_no", "parametertype_name", "ts_name")
            rows = [a for a, _ in self.series if all(a[key] == query[key] for key in keys)]
            return 200, [list(rows[0]), *(list(r.values()) for r in rows)] if rows else [
                "No matches."
            ]
        about, data = self.series[int(query["ts_id"])]
        data = [row for row in data if query["from"] <= row[0][:16] <= query["to"] + "T00:00"]
        return 200, [about | {"columns": "Timestamp,Value,Quality Code", "data": data}]


@contextmanager
def serving():
    stand_in = StandIn()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            query = dict(parse_qsl(urlsplit(self.path).query))
            stand_in.requests.append(query)
            stand_in.agents.add(self.headers["User-Agent"])
            status, body, *location = stand_in.override(query) or stand_in.answer(query)
            body = body if isinstance(body, bytes) else json.dumps(body).encode()
            with suppress(ConnectionError):
                self.send_response(status)
                self.send_header("Content-Length", str(len(body)))
                for each in location:
                    self.send_header("Location", each)
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *args):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    stand_in.url = f"http://127.0.0.1:{server.server_port}/services"
    threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
    try:
        yield stand_in
    finally:
        server.shutdown()
        server.server_close()
