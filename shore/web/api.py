"""The JSON API, as docs/shore-api.md gives it."""

import json
from contextlib import suppress
from datetime import UTC, datetime

from aiohttp import web

from vaarweg.config.shore import ShoreConfig
from vaarweg.shore.access.guard import operator_of
from vaarweg.shore.feed import tick_s
from vaarweg.shore.fleet import FleetShip
from vaarweg.shore.history import export, reader
from vaarweg.shore.records import json_list
from vaarweg.shore.refusal import RefusedError
from vaarweg.shore.watch import Watch
from vaarweg.shore.web import requests
from vaarweg.shore.web.requests import MAX_LISTED, body_of, query_of

SHIP = "/api/ships/{mmsi:[0-9]{1,9}}"


class Api:
    def __init__(self, config: ShoreConfig, key: str, watch: Watch, history: reader.HistoryReader) -> None:
        self._config, self._public_key, self._watch, self._history = config, key, watch, history

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/healthz", self._health),
            web.get("/api/station", self._station),
            web.get("/api/ships", self._ships),
            web.get(SHIP, self._ship),
            web.get(SHIP + "/passages/{id:[0-9A-Za-z_-]{1,40}}", self._passage),
            web.post(SHIP + "/commands", self._command),
            web.get("/api/commands", self._commands),
            web.get("/api/alarms", self._alarms),
            web.post("/api/alarms/{id:[0-9]{1,18}}/acknowledge", self._acknowledge),
            web.get("/api/history", self._past),
            web.get("/api/export", self._export, allow_head=False),
        ]

    async def _health(self, request: web.Request) -> web.Response:
        parts = {"broker": self._watch.link.connected, "database": self._watch.history.fault is None}
        return web.json_response(parts, status=200 if all(parts.values()) else 503)

    async def _station(self, request: web.Request) -> web.Response:
        settings = self._config.model_dump(include={"name", "stale_after_s", "tiles"})
        return web.json_response(settings | {"now_s": self._watch.clock(), "public_key": self._public_key})

    async def _ships(self, request: web.Request) -> web.Response:
        now_s = self._watch.clock()
        return _json(json_list(ship.record.shown(now_s) for ship in self._watch.fleet.ships.values()))

    async def _ship(self, request: web.Request) -> web.Response:
        return _json(self._ship_in(request).record.shown(self._watch.clock()))

    async def _passage(self, request: web.Request) -> web.Response:
        key = int(request.match_info["mmsi"]), request.match_info["id"]
        passage = self._watch.fleet.passage(*key) or await self._history.ask(reader.passage, *key)
        if passage is None:
            raise RefusedError(404, "not_found", "The station has no such passage.")
        return _json(passage.decode())

    async def _command(self, request: web.Request) -> web.Response:
        order = await body_of(request, requests.CommandRequest)
        ship, by = self._ship_in(request), _who(request, order)
        age_s = 0.0 if order.tick_s is None else abs(tick_s() - order.tick_s)
        command = await self._watch.commands.give(
            ship, order.command, order.speed_mps, by, age_s, order.opens
        )
        return _json(command.shown(), 202)

    async def _commands(self, request: web.Request) -> web.Response:
        page = query_of(request, requests.Page)
        await self._caught_up()
        commands = await self._history.ask(reader.commands, page.from_s, page.to_s, page.limit)
        return _json(json_list(each.shown() for each in commands))

    async def _alarms(self, request: web.Request) -> web.Response:
        period, alarms = query_of(request, requests.Period), list(self._watch.alarms)
        if period.model_fields_set:
            await self._caught_up()
            alarms = await self._history.ask(reader.alarms, period.from_s, period.to_s, MAX_LISTED + 1)
            if len(alarms) > MAX_LISTED:
                sentence = f"That is over {MAX_LISTED:,} alarms. Shorten the period."
                raise RefusedError(400, "too_much", sentence)
        return _json(json_list(each.shown() for each in alarms))

    async def _acknowledge(self, request: web.Request) -> web.Response:
        alarm_id, by = int(request.match_info["id"]), _who(request, await body_of(request, requests.Signed))
        alarm = self._watch.alarms.acknowledge(alarm_id, by, self._watch.clock())
        await self._caught_up()
        alarm = alarm or await self._history.ask(reader.alarm, alarm_id)  # another screen may have been first
        if alarm is None:
            raise RefusedError(404, "not_found", "There is no such alarm.")
        return _json(alarm.shown())

    async def _past(self, request: web.Request) -> web.Response:
        at_s = query_of(request, requests.At).at
        await self._caught_up()
        if at_s is None:
            first_s, last_s = await self._history.ask(reader.span)
            return web.json_response({"first_s": first_s, "last_s": last_s})
        ships, alarms = await self._history.ask(reader.moment, at_s)
        return _json(
            f'{{"at_s":{json.dumps(at_s)},"ships":{json_list(each.shown(at_s) for each in ships)},'
            f'"alarms":{json_list(each.shown() for each in alarms)}}}'
        )

    async def _export(self, request: web.Request) -> web.StreamResponse:
        asked = query_of(request, requests.Download)
        to_s = min(asked.to_s, self._watch.clock())
        selection = export.Selection(asked.from_s, to_s, asked.mmsi, self._config.stale_after_s)
        await self._caught_up()
        if await self._history.ask(export.is_too_large, selection):
            sentence = f"That is over {export.MAX_REPORTS:,} reports. Shorten the period, or choose one ship."
            raise RefusedError(400, "too_much", sentence)
        form = export.FORMATS[asked.format]
        name = f"vaarweg-{datetime.fromtimestamp(asked.from_s, UTC):%Y%m%dT%H%M%SZ}.{asked.format}"
        headers = {"Content-Type": form.content_type, "Content-Disposition": f'attachment; filename="{name}"'}
        response = web.StreamResponse(headers=headers)
        with suppress(ConnectionError):
            await response.prepare(request)
            try:
                await self._stream(response, selection, form)
            except RefusedError:
                if request.transport:
                    request.transport.abort()  # too late for a status, and half a file must not look whole
        return response

    async def _stream(self, to: web.StreamResponse, selection: export.Selection, form: export.Format) -> None:
        await to.write(form.head.encode())
        bookmark, lead = (selection.from_s, 0), ""
        while True:
            text, bookmark = await self._history.ask(export.page, selection, form, bookmark)
            if not text:
                return await to.write_eof(form.tail.encode())
            await to.write((lead + text).encode())
            lead = form.between_pages

    async def _caught_up(self) -> None:
        """So that the history holds what the client has already seen live."""
        if not self._watch.history.fault:
            await self._watch.history.flush()

    def _ship_in(self, request: web.Request) -> FleetShip:
        ship = self._watch.fleet.ships.get(int(request.match_info["mmsi"]))
        if ship is None:
            raise RefusedError(404, "not_found", "No ship on the list has that MMSI.")
        return ship


def _who(request: web.Request, body: requests.Signed) -> str:
    return operator_of(request) or (body.name or "").strip() or "operator"


def _json(text: str, status: int = 200) -> web.Response:
    return web.json_response(text=text, status=status)
