openapi: 3.1.0
info:
  title: Cubeforest
  version: "1"
  description: Exact roll-ups of a stream of sales. Later releases may add keys to any answer.
  license: {name: Apache-2.0, identifier: Apache-2.0}
security:
  - token: []
  - {}
paths:
  /v1/query:
    post:
      operationId: query
      summary: Answers one statement from one snapshot.
      description: If a large result fails after it has started, the connection is broken.
      parameters:
        - {name: format, in: query, description: Overrides the Accept header., schema: {type: string, enum: [json, csv]}, example: json}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Query"}
            examples:
              byMonth:
                value:
                  sql: SELECT month, sum(amount), count(*) FROM sales WHERE year = ? GROUP BY month
                  parameters: [2024]
                  min_offsets: [{topic: sales, partition: 0, next_offset: 1}]
                  timeout_ms: 60000
      responses:
        "200":
          description: The answer.
          headers:
            Cubeforest-Snapshot: {description: The snapshot's id., schema: {type: integer}}
            Cubeforest-Age-Ms: {description: The time since it was committed., schema: {type: integer}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Answer"}
            text/csv:
              schema: {type: string}
        default: {$ref: "#/components/responses/Error"}
  /v1/watch:
    post:
      operationId: watch
      summary: Sends a result as a server-sent event, and again whenever it changes.
      description: >-
        Events named `result` hold an Answer, or Results if `statements` were given. One named `error` holds an Error and
        ends the stream. A slow client skips to the newest result.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Watch"}
            examples:
              one:
                value: {sql: "SELECT count(*) FROM sales WHERE year = ?", parameters: [2024], interval_ms: 500}
              several:
                value:
                  statements: [{sql: SELECT count(*) FROM sales}, {sql: SELECT median(amount) FROM sales}]
      responses:
        "200":
          description: The stream.
          content:
            text/event-stream:
              schema:
                type: string
                x-event-data:
                  oneOf:
                    - $ref: "#/components/schemas/Answer"
                    - $ref: "#/components/schemas/Results"
                    - $ref: "#/components/schemas/Error"
        default: {$ref: "#/components/responses/Error"}
  /v1/cube:
    get:
      operationId: cube
      summary: Describes the dimensions, levels and measures.
      responses:
        "200":
          description: The cube.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Cube"}
        default: {$ref: "#/components/responses/Error"}
  /v1/members:
    get:
      operationId: members
      summary: Finds the members of a level that contain some text, ignoring case.
      parameters:
        - {name: level, in: query, required: true, schema: {type: string}, example: region}
        - {name: q, in: query, schema: {type: string, default: ""}, example: nor}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 20}, example: 5}
      responses:
        "200":
          description: An exact match, then those that start with the text, then the rest; within each, the most events first.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Members"}
        default: {$ref: "#/components/responses/Error"}
  /v1/status:
    get:
      operationId: status
      summary: Reports lag, freshness, rate, rejects, rebuilds and shards.
      responses:
        "200":
          description: The status.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Status"}
        default: {$ref: "#/components/responses/Error"}
  /v1/forest:
    get:
      operationId: forest
      summary: Lists the template's nodes with their sizes.
      responses:
        "200":
          description: The forest.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Forest"}
        default: {$ref: "#/components/responses/Error"}
  /v1/workload:
    get:
      operationId: workload
      summary: Lists the shapes of the reads that have been recorded.
      responses:
        "200":
          description: The questions, with no estimates and no proposal.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Tuning"}
        default: {$ref: "#/components/responses/Error"}
  /v1/proposal:
    get:
      operationId: proposal
      summary: Proposes a forest for the recorded questions. It counts as a heavy statement, and changes nothing.
      parameters:
        - name: max_size
          in: query
          description: The store's size, as a multiple of that of its events.
          schema: {type: number, minimum: 1, default: 1.8}
          example: 2.5
        - name: max_update_cost
          in: query
          description: The entries written for each event.
          schema: {type: number, minimum: 0, default: 32}
          example: 16
      responses:
        "200":
          description: The questions and the proposal.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Tuning"}
        default: {$ref: "#/components/responses/Error"}
  /healthz:
    get:
      operationId: health
      summary: Succeeds while the process serves.
      security: []
      responses:
        "200": {$ref: "#/components/responses/Text"}
  /readyz:
    get:
      operationId: readiness
      summary: Succeeds while the store can be read.
      security: []
      responses:
        "200": {$ref: "#/components/responses/Text"}
        "503": {$ref: "#/components/responses/Text"}
  /metrics:
    get:
      operationId: metrics
      summary: Gives the server's metrics in Prometheus's text format.
      responses:
        "200": {$ref: "#/components/responses/Text"}
  /openapi.yaml:
    get:
      operationId: openapi
      summary: Gives this file.
      security: []
      responses:
        "200":
          description: The file.
          content:
            application/yaml:
              schema: {type: string}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed if the server was given tokens.}
  responses:
    Text:
      description: Plain text.
      content:
        text/plain:
          schema: {type: string}
    Error:
      description: >-
        400 for a mistake, a refusal or a limit; 401 without a valid token; 403 for a foreign host or origin; 503 if there
        is no store yet or the server is busy; 504 past the deadline; 500 for the rest.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Error"}
  schemas:
    Parameters:
      description: A value for each ? in the statement.
      type: array
      items: {type: [string, number, "null"]}
    Offsets:
      type: array
      items:
        description: Everything in a partition before next_offset.
        type: object
        required: [topic, partition, next_offset]
        properties:
          topic: {type: string}
          partition: {type: integer}
          next_offset: {type: integer, format: int64}
    Value:
      description: Decimals are strings, so that no client rounds them. Integers have 64 bits.
      type: [string, integer, "null"]
    Query:
      type: object
      required: [sql]
      additionalProperties: false
      properties:
        sql: {type: string}
        parameters: {$ref: "#/components/schemas/Parameters"}
        min_offsets: {$ref: "#/components/schemas/Offsets", description: Waits for a snapshot that has reached these.}
        timeout_ms: {type: integer, minimum: 0, description: Can only shorten the server's own limit.}
    Watch:
      description: Either sql with its parameters, or statements.
      type: object
      additionalProperties: false
      properties:
        sql: {type: string}
        parameters: {$ref: "#/components/schemas/Parameters"}
        statements:
          description: Answered together from one snapshot, as one watch.
          type: array
          minItems: 1
          maxItems: 16
          items:
            type: object
            required: [sql]
            additionalProperties: false
            properties:
              sql: {type: string}
              parameters: {$ref: "#/components/schemas/Parameters"}
        min_offsets: {$ref: "#/components/schemas/Offsets"}
        interval_ms: {type: integer, minimum: 0, maximum: 3600000, default: 0, description: The least time between results.}
    Answer:
      type: object
      required: [columns, rows, snapshot, types, committed_at, offsets]
      properties:
        columns: {type: array, items: {type: string}}
        rows: {type: array, items: {type: array, items: {$ref: "#/components/schemas/Value"}}}
        snapshot: {type: integer, format: int64}
        types: {type: array, items: {type: string, enum: [text, integer, decimal]}}
        committed_at: {type: string, format: date-time}
        offsets: {$ref: "#/components/schemas/Offsets"}
    Results:
      type: object
      required: [results]
      properties:
        results:
          description: One for each statement, in order.
          type: array
          items:
            oneOf:
              - $ref: "#/components/schemas/Answer"
              - $ref: "#/components/schemas/Error"
    Error:
      type: object
      required: [error, kind]
      properties:
        error: {type: string}
        kind:
          type: string
          enum: [invalid, unsupported, limit, cancelled, unavailable, conflict, unreadable, io, unauthenticated, forbidden]
    SqlName:
      description: The name as a statement must spell it, in quotes if it needs them.
      type: string
    Cube:
      type: object
      required: [name, sql, time_zone, keep_events, dimensions, measures, attributes, snapshot, age_ms]
      properties:
        name: {type: string}
        sql: {$ref: "#/components/schemas/SqlName"}
        time_zone: {type: string}
        keep_events: {type: boolean, description: Whether single events can be listed and scanned.}
        dimensions:
          type: array
          items:
            type: object
            required: [name, time, levels, hierarchies]
            properties:
              name: {type: string}
              time: {type: boolean}
              levels:
                description: Parents come before their children.
                type: array
                items:
                  type: object
                  required: [name, sql, type, unit, week_start, fiscal_year_start]
                  properties:
                    name: {type: string}
                    sql: {$ref: "#/components/schemas/SqlName"}
                    type: {type: string, enum: [text, integer]}
                    unit: {type: [string, "null"], enum: [year, quarter, month, week, day, hour, fiscal_year, fiscal_quarter, null]}
                    week_start: {description: "The first day of a week, such as monday.", type: [string, "null"]}
                    fiscal_year_start: {description: The month in which a fiscal level's year starts., type: [integer, "null"]}
              hierarchies: {description: Each from coarse to fine., type: array, items: {type: array, items: {type: string}}}
        measures:
          type: array
          items:
            type: object
            required: [name, sql, scale, aggregates]
            properties:
              name: {type: string}
              sql: {$ref: "#/components/schemas/SqlName"}
              scale: {type: integer}
              aggregates: {type: array, items: {type: string, enum: [count, sum, avg, min, max]}}
        attributes:
          type: array
          items:
            type: object
            required: [name, sql, type, time_dimension]
            properties:
              name: {type: string}
              sql: {$ref: "#/components/schemas/SqlName"}
              type: {type: string, enum: [text, integer, timestamp]}
              time_dimension: {type: [string, "null"], description: The dimension whose time this timestamp is.}
        snapshot: {type: integer, format: int64}
        age_ms: {type: integer, format: int64}
    Members:
      type: object
      required: [members, matches, snapshot]
      properties:
        members:
          type: array
          items:
            type: object
            required: [value, events]
            properties:
              value: {$ref: "#/components/schemas/Value"}
              events: {type: integer, format: int64}
        matches: {type: integer, format: int64, description: "All that match, those past the limit included."}
        snapshot: {type: integer, format: int64}
    Lag:
      description: The records yet to be read, or null if no running consumer has measured them.
      type: [integer, "null"]
      format: int64
    Gap:
      type: object
      required: [topic, partition, start, end_exclusive, reason]
      properties:
        topic: {type: string}
        partition: {type: integer}
        start: {type: integer, format: int64}
        end_exclusive: {type: integer, format: int64}
        reason: {type: string}
    Status:
      type: object
      required: [store, age_ms, ingest, partitions, gaps, files, rebuild, shards]
      properties:
        store:
          type: object
          required: [snapshot, committed_at, events, rejected, tombstones, segments, bytes]
          properties:
            cube: {type: string}
            snapshot: {type: integer, format: int64}
            committed_at: {type: string, format: date-time}
            events: {type: integer, format: int64}
            accepted: {type: [integer, "null"], format: int64, description: Records ever counted. Null for a cluster.}
            rejected: {type: integer, format: int64}
            tombstones: {type: integer, format: int64}
            left_out: {type: integer, format: int64, description: Events that the cube's source.where left out.}
            changes:
              type: [object, "null"]
              description: What updates and deletes have done; null if the cube takes none.
              required: [removed, unmatched, stale, moved, unknown_values]
              properties:
                removed: {type: integer, format: int64, description: Events that were replaced or deleted.}
                unmatched: {type: integer, format: int64, description: Old rows that matched no event when they came.}
                stale: {type: integer, format: int64, description: Resent dead letters that gave way to a newer version.}
                moved: {type: integer, format: int64, description: Versions from another partition than the one before.}
                unknown_values: {type: integer, format: int64, description: Values that an update left out and the store lacked.}
            retained_since: {type: [string, "null"], format: date, description: The first day that the cube's retention keeps.}
            expired_on_arrival: {type: integer, format: int64, description: Accepted records that were already past the retention.}
            segments: {type: integer}
            bytes: {type: integer, format: int64}
            event_bytes: {type: [integer, "null"], format: int64, description: Those of the bytes that kept events take. Null without keep_events.}
            directory_bytes: {type: [integer, "null"], format: int64, description: Null for a cluster.}
        age_ms: {type: integer, format: int64, description: The time since the last commit.}
        ingest:
          description: What the consumer last reported, or null if none has.
          type: [object, "null"]
          required: [state, detail, events_per_second, lag]
          properties:
            state: {type: string, enum: [reading, waiting, stopped, failed, silent]}
            detail: {type: string, description: Why it waits or failed.}
            reported_at: {type: string, format: date-time}
            events_per_second: {type: [number, "null"]}
            lag: {$ref: "#/components/schemas/Lag"}
        partitions:
          type: array
          items:
            type: object
            required: [topic, partition, next_offset, lag]
            properties:
              topic: {type: string}
              partition: {type: integer}
              next_offset: {type: integer, format: int64}
              lag: {$ref: "#/components/schemas/Lag"}
              last_lag: {type: [integer, "null"], format: int64, description: "The lag when it was last measured, however long ago."}
        gaps:
          description: Offsets whose loss an operator has accepted.
          type: array
          items: {$ref: "#/components/schemas/Gap"}
        open_gaps:
          description: Losses that nobody has accepted yet. Empty unless Kafka was asked, as by `cubeforest status`.
          type: array
          items: {$ref: "#/components/schemas/Gap"}
        files:
          description: Files that were loaded straight into the store.
          type: array
          items:
            type: object
            required: [name, sha256, events]
            properties:
              name: {type: string}
              sha256: {type: string}
              events: {type: integer, format: int64}
        erasures:
          description: Oldest first. For a cluster, the last 100 of each shard.
          type: array
          items:
            type: object
            required: [at, events, columns]
            properties:
              at: {type: string, format: date-time}
              events: {type: integer, format: int64}
              columns: {description: Those that the condition named., type: array, items: {type: string}}
        warnings:
          description: Why totals may be wrong although every record could be counted, such as a field that no record has had.
          type: array
          items:
            type: object
            required: [field, message]
            properties:
              field: {type: string}
              message: {type: string}
        rebuild:
          description: Null unless one is running or was left unfinished.
          type: [object, "null"]
          required: [running, events, done]
          properties:
            running: {type: boolean}
            recipe: {type: string, description: What it was started to make.}
            events: {type: integer, format: int64}
            done: {type: [number, "null"], minimum: 0, maximum: 1}
        previous:
          description: The generation that a rollback returns to, or null.
          type: [object, "null"]
          required: [committed_at, accepted]
          properties:
            committed_at: {type: string, format: date-time}
            accepted: {type: integer, format: int64}
        shards:
          description: Each copy of each shard of a cluster. Empty for a single store.
          type: array
          items:
            type: object
            required: [shard, node, lag, state]
            properties:
              shard: {type: integer}
              node: {type: [string, "null"]}
              lag: {$ref: "#/components/schemas/Lag"}
              state: {type: string}
    Tuning:
      type: object
      required: [questions, proposal]
      properties:
        questions:
          description: Up to 512, from the one that took the most time in all.
          type: array
          items:
            type: object
            required: [shape, count, mean_micros, estimate]
            properties:
              shape: {type: string, description: 'Such as "totals by month where country".'}
              count: {type: number, description: A read counts for half as much every three days.}
              mean_micros: {type: number, description: As measured.}
              estimate:
                description: The cost model's time for one read, if the question was tuned for.
                type: [object, "null"]
                required: [current_micros, proposed_micros, path]
                properties:
                  current_micros: {type: number}
                  proposed_micros: {type: number}
                  path: {type: string, description: Under the proposal.}
        proposal:
          description: Null while there is nothing to tune for. In a cluster it is of all shards together.
          type: [object, "null"]
          required: [current, proposed, nodes, event_bytes, hand_written, applied]
          properties:
            current: {$ref: "#/components/schemas/Forecast"}
            proposed: {$ref: "#/components/schemas/Forecast"}
            nodes:
              description: Those of either forest.
              type: array
              items:
                type: object
                required: [path, change, entries, bytes, reads]
                properties:
                  path: {type: string}
                  change: {type: string, enum: [added, kept, dropped]}
                  entries: {type: integer, format: int64}
                  bytes: {type: integer, format: int64}
                  reads: {type: number, description: The recorded reads that end at it or pass through it.}
            event_bytes: {type: integer, format: int64, description: The size of the events and members alone.}
            hand_written: {type: boolean, description: Whether the cube file spells out the current forest.}
            applied: {type: boolean, description: Always false here.}
    Forecast:
      type: object
      required: [bytes, update_cost, query_micros]
      properties:
        bytes: {type: integer, format: int64, description: The whole store's.}
        update_cost: {type: number, description: The entries written for each event.}
        query_micros: {type: number, description: The cost model's time for the whole workload.}
    Forest:
      type: object
      required: [nodes]
      properties:
        nodes:
          description: In preorder. The first is the total, whose children are the roots of the trees.
          type: array
          items:
            type: object
            required: [path, parent, level, continues_spine, pruned, entries, bytes]
            properties:
              path: {type: string, description: As EXPLAIN names it.}
              parent: {type: [integer, "null"], description: A position in this list.}
              level: {type: [string, "null"]}
              continues_spine: {type: boolean, description: Whether it is on its parent's spine.}
              pruned: {type: boolean}
              entries: {type: integer, format: int64, description: One that is in several segments counts once for each.}
              bytes: {type: integer, format: int64}
