openapi: 3.1.0
info:
  title: fleetfix
  version: "1"
  description: >-
    The fleet as the output topics last showed it. A number that is not known is null. Later releases may add fields,
    kinds and modes. On loopback no credential is needed until an operator's token has been issued.
    What is marked x-internal serves the dashboard alone, and may change in any release.
security: [{basic: []}, {bearer: []}]
paths:
  /api/vehicles:
    get:
      summary: Every vehicle heard of in the last day, least trustworthy first
      parameters:
        - {name: search, in: query, description: A part of the name. The exact name comes first, schema: {type: string}}
        - $ref: "#/components/parameters/limit"
      responses:
        "200":
          description: The vehicles
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Vehicle"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/vehicles/{id}:
    get:
      summary: One vehicle, with its last five minutes
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: The vehicle
          content: {application/json: {schema: {$ref: "#/components/schemas/Detail"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/vehicles/{id}/track:
    get:
      summary: One vehicle's solutions and alerts in a span, from history. A vehicle that has none gives empty lists
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/page"
        - name: points
          in: query
          description: In place of a page, the whole span in at most this many solutions, each the worst of its stretch
          schema: {type: integer, minimum: 1, maximum: 20000}
      responses:
        "200":
          description: The track
          content: {application/json: {schema: {$ref: "#/components/schemas/Track"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/history/alerts:
    get:
      summary: The raisings and clearings of a span, oldest first, from history
      parameters:
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - {name: vehicle, in: query, schema: {type: string}}
        - {name: source, in: query, schema: {type: string}}
        - {name: satellite, in: query, schema: {type: string}}
        - {name: kind, in: query, schema: {type: string}}
        - $ref: "#/components/parameters/page"
        - {name: offset, in: query, description: The last page's next_offset, schema: {type: integer, minimum: 0}}
      responses:
        "200":
          description: The alerts
          content: {application/json: {schema: {$ref: "#/components/schemas/PastAlerts"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/history/availability:
    get:
      summary: How much of a span's driving lay within the alert limits, where it did not, and what the vehicles' peers show
      parameters:
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - {name: squares, in: query, schema: {type: integer, minimum: 0, maximum: 20000, default: 20000}}
      responses:
        "200":
          description: The findings
          content: {application/json: {schema: {$ref: "#/components/schemas/Availability"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/history/vehicles:
    x-internal: true
    get:
      summary: The names of the vehicles that used a source in a span, from history
      parameters:
        - {name: source, in: query, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
      responses:
        "200":
          description: The names
          content: {application/json: {schema: {type: array, items: {type: string}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/alerts:
    get:
      summary: The alerts that are up, gravest first, and the latest changes, newest first; 200 of each by default
      parameters:
        - {name: kind, in: query, schema: {type: string}}
        - $ref: "#/components/parameters/limit"
      responses:
        "200":
          description: The alerts
          content: {application/json: {schema: {$ref: "#/components/schemas/Alerts"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/affected:
    x-internal: true
    get:
      summary: The vehicles that one satellite or one source touches now. Those with an alert about it come first
      parameters:
        - {name: satellite, in: query, description: "Those that track it, such as G05", schema: {type: string}}
        - name: source
          in: query
          description: Those that have used it since ten minutes before its oldest alert that is up, or before now
          schema: {type: string}
      responses:
        "200":
          description: The vehicles
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Affected"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/changes:
    x-internal: true
    get:
      summary: The vehicles that have changed since an earlier answer. It holds no connection open, as /api/events does
      parameters:
        - {name: since, in: query, description: The last answer's next. Without it all vehicles come, schema: {type: string}}
      responses:
        "200":
          description: The changes
          content: {application/json: {schema: {$ref: "#/components/schemas/Update"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/setup:
    x-internal: true
    get:
      summary: The port and the folder that the dashboard puts into the commands that it suggests
      responses:
        "200":
          description: The setup
          content: {application/json: {schema: {$ref: "#/components/schemas/Setup"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/sources:
    get:
      summary: The age and coverage of each source of corrections
      responses:
        "200":
          description: The sources
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Source"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/sources/unreached:
    get:
      summary: The vehicles that are sending, and have no working base within range
      responses:
        "200":
          description: The vehicles
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Vehicle"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/hotspots:
    get:
      summary: The 3,000 squares of about 200 m in which the specification was missed most. Counts halve every hour
      responses:
        "200":
          description: The squares
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Hotspot"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/map:
    get:
      summary: The map's tiles and their credit; both empty for a grid
      responses:
        "200":
          description: The settings
          content: {application/json: {schema: {type: object, properties: {tiles: {type: string}, credit: {type: string}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/events:
    get:
      summary: Server-sent events. One `snapshot` with every vehicle, then `changes` each second. Both hold a Changes
      responses:
        "200":
          description: The stream
          content: {text/event-stream: {schema: {$ref: "#/components/schemas/Changes"}}}
        default: {$ref: "#/components/responses/Error"}
  /healthz:
    get:
      summary: Whether a tick from the job has come through the broker in the last 15 s
      security: []
      responses:
        "200": {description: It has}
        "503": {description: It has not}
  /metrics:
    get:
      summary: The gateway's and the fleet's metrics, for Prometheus
      responses:
        "200": {description: The metrics, content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    basic: {type: http, scheme: basic, description: "Any user name, and an operator's token as the password"}
    bearer: {type: http, scheme: bearer}
  parameters:
    limit: {name: limit, in: query, schema: {type: integer, minimum: 0}}
    page: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 20000, default: 5000}}
    from: {name: from, in: query, description: "ISO 8601, in UTC unless it has a zone, or Unix time", schema: {type: string}}
    to: {name: to, in: query, description: The last moment that is included, schema: {type: string}}
  responses:
    Error:
      description: 400 for a bad or unknown parameter, 401 without a credential, 404 for an unknown name, 503 for too many streams or queries
      content: {application/json: {schema: {type: object, properties: {error: {type: string}}}}}
  schemas:
    Number: {type: [number, "null"]}
    Vehicle:
      type: object
      properties:
        id: {type: string}
        status:
          enum: [unsafe, silent, degraded, good]
          description: >-
            unsafe has no position or a critical alert. degraded is predicted, misses the specification, or has a
            warning other than of one satellite. silent has no position from the last 10 s and two of its own intervals.
        reason: {type: string, description: "Why it is not good, in words"}
        mode: {type: string, description: "ppp, dgnss, broadcast, predicted or none"}
        time_ms: {type: integer, description: "Of its last epoch, in Unix time"}
        lat_deg: {$ref: "#/components/schemas/Number", description: "Without a fix, the last that was known"}
        lon_deg: {$ref: "#/components/schemas/Number"}
        hpl_m: {$ref: "#/components/schemas/Number", description: Horizontal protection level}
        carrier: {enum: [fixed, float, none]}
        along_track_pl_m: {$ref: "#/components/schemas/Number", description: "Along the direction of travel; hpl_m without one"}
        cross_track_pl_m: {$ref: "#/components/schemas/Number"}
    Detail:
      type: object
      properties:
        vehicle: {$ref: "#/components/schemas/Vehicle"}
        solution: {type: [object, "null"], description: "The last one, with the fields of schemas/Solution.avsc"}
        alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}, description: Those that are up}
        track: {type: array, items: {$ref: "#/components/schemas/Point"}, description: At most one a second}
        sky: {type: array, items: {type: object}, description: The signals of the last solution that explained them}
        sky_time_ms: {type: [integer, "null"], description: Of that solution. The sky is dropped when no satellite is in use}
        track_alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}, description: The last 64 changes that bear on its status}
    Point:
      type: object
      properties:
        time_ms: {type: integer}
        lat_deg: {$ref: "#/components/schemas/Number"}
        lon_deg: {$ref: "#/components/schemas/Number"}
        hpl_m: {$ref: "#/components/schemas/Number"}
        vpl_m: {$ref: "#/components/schemas/Number"}
        risk: {$ref: "#/components/schemas/Number"}
        sats_seen: {type: integer}
        sats_used: {type: integer}
        mode: {type: string}
        carrier: {enum: [fixed, float, none]}
        status: {enum: [unsafe, degraded, good], description: "As in Vehicle, at that time"}
        reason: {type: string}
        along_track_pl_m: {$ref: "#/components/schemas/Number"}
        cross_track_pl_m: {$ref: "#/components/schemas/Number"}
    Alerts:
      type: object
      properties:
        active_count: {type: integer, description: Also those beyond the limit}
        active: {type: array, items: {$ref: "#/components/schemas/Alert"}}
        recent: {type: array, items: {$ref: "#/components/schemas/Alert"}}
        groups: {type: array, items: {$ref: "#/components/schemas/AlertGroup"}, description: "All that are up, gravest first"}
    AlertGroup:
      type: object
      description: One source's alert, or the vehicles' alerts of one kind
      properties:
        newest: {$ref: "#/components/schemas/Alert"}
        alerts: {type: integer}
        vehicles: {type: integer}
        satellites: {type: object, additionalProperties: {type: integer}, description: How many of the alerts name each}
    Affected:
      x-internal: true
      type: object
      properties:
        id: {type: string}
        alert: {oneOf: [{$ref: "#/components/schemas/Alert"}, {type: "null"}], description: The vehicle's own about it}
        in_use: {type: boolean, description: Whether it still tracks the satellite or uses the source}
    Update:
      x-internal: true
      type: object
      properties:
        healthy: {type: boolean}
        now_ms: {type: integer, description: "The service's clock, or a replay's"}
        replay:
          type: [object, "null"]
          properties: {time_ms: {type: integer}, speed: {type: number}, ended: {type: boolean}}
        whole: {type: boolean, description: Whether these vehicles replace all earlier ones}
        vehicles: {type: array, items: {$ref: "#/components/schemas/Vehicle"}}
        next: {type: string}
    Setup:
      x-internal: true
      type: object
      properties:
        ntrip_port: {type: [integer, "null"], description: Null in a replay}
        data_folder: {type: string}
        tls: {type: boolean}
    Alert:
      type: object
      properties:
        kind: {type: string}
        state: {enum: [raised, cleared]}
        severity: {enum: [warning, critical]}
        vehicle: {type: [string, "null"]}
        source: {type: [string, "null"]}
        gps_week: {type: integer}
        gps_tow: {type: number}
        satellites: {type: array, items: {type: string}}
        value: {$ref: "#/components/schemas/Number"}
        limit: {$ref: "#/components/schemas/Number"}
        message: {type: string}
        id: {type: string, description: The same in a raising and in the clearing that ends it}
        time_utc: {type: string, format: date-time}
    Track:
      type: object
      properties:
        vehicle: {type: string}
        total: {type: integer, description: How many solutions the span holds}
        step_s: {type: number, description: "With points: the stretch that one solution stands for; else 0"}
        next: {type: [string, "null"], description: The next page's from}
        solutions:
          type: array
          items: {type: object}
          description: Oldest first, with the fields of schemas/Solution.avsc. History keeps no signals or phases
        open: {type: array, items: {$ref: "#/components/schemas/Alert"}, description: Those that were up at from}
        alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}, description: "The first 5,000 of this page's time"}
        more_alerts: {type: boolean, description: Whether /api/history/alerts has more}
        verdicts:
          type: array
          description: One for each solution, by the rules of Vehicle's status. A late solution is held against the alert limits
          items: {type: object, properties: {status: {enum: [unsafe, degraded, good]}, reason: {type: string}}}
    PastAlerts:
      type: object
      properties:
        open: {type: array, items: {$ref: "#/components/schemas/Alert"}, description: "On the first page: up to 20,000 that were up at from"}
        alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}}
        next_offset: {type: [integer, "null"]}
    Source:
      type: object
      properties:
        name: {type: string}
        connection: {type: [string, "null"], description: "For a caster: connecting, connected, following the fleet, or what went wrong"}
        age_s: {$ref: "#/components/schemas/Number", description: Of its last clock or base correction}
        silent_s: {$ref: "#/components/schemas/Number", description: Since it last sent anything new}
        kinds: {type: array, items: {type: string}}
        satellites:
          type: object
          additionalProperties: {type: integer}
          description: "By constellation, how many it corrected in the last two minutes"
        vehicles: {type: integer, description: How many used it in their last epoch}
        problem: {type: [string, "null"], description: Why what it sends gives no corrections}
        lat_deg: {$ref: "#/components/schemas/Number", description: Where a base says that it is}
        lon_deg: {$ref: "#/components/schemas/Number"}
        height_m: {$ref: "#/components/schemas/Number"}
        vehicle_ids: {type: array, items: {type: string}, description: The first 100 of the vehicles that use it}
        surveyed_offset_m: {$ref: "#/components/schemas/Number", description: "How far its survey puts a base from there, while base_survey or base_position is up"}
    Availability:
      type: object
      description: A cause is blocked_sky, reflections, no_corrections, interference, weak_signals, no_data or unknown
      properties:
        from_ms: {type: integer, description: A span of over a day is widened to whole hours}
        to_ms: {type: integer}
        driven_m: {type: number}
        lost_m: {type: number, description: Driven without a position within the alert limits}
        vehicles: {type: array, items: {type: object}, description: "id, driven_m, lost_m and cause; the least available first"}
        squares: {type: array, items: {type: object}, description: "south_deg, west_deg, north_deg, east_deg, driven_m and lost_m"}
        places: {type: array, items: {type: object}, description: "The worst 20: lat_deg, lon_deg, driven_m, lost_m, cause, last_vehicle and last_ms"}
        antennas: {type: array, items: {type: object}, description: "Each vehicle's newest weak_antenna warning: vehicle, weaker_db, from_ms, and to_ms if it has ended"}
        interference: {type: array, items: {type: object}, description: "The newest 100 fleet_interference warnings: lat_deg, lon_deg, the number of vehicles, from_ms, and to_ms if it has ended"}
    Hotspot:
      type: object
      properties:
        south_deg: {type: number}
        west_deg: {type: number}
        north_deg: {type: number}
        east_deg: {type: number}
        epochs: {type: integer}
        missed: {type: integer}
    Changes:
      type: object
      properties:
        healthy: {type: boolean}
        vehicles: {type: array, items: {$ref: "#/components/schemas/Vehicle"}}
        gone: {type: array, items: {type: string}}
        alerts: {type: array, items: {$ref: "#/components/schemas/Alert"}}
