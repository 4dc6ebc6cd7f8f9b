package io.cubeforest.service.http;

import static io.cubeforest.service.http.HttpErrors.reporting;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import io.cubeforest.service.console.Console;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.Spool;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.engine.WorkerPools;
import io.cubeforest.service.status.Status;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.service.tuning.TuningRequest;
import io.cubeforest.tuning.TuningBudget;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import org.eclipse.jetty.http.QuotedQualityCSV;

/** The HTTP API. */
public final class HttpRoutes {
    private static final String OPENAPI = "/openapi.yaml";

    private final Engine engine;

    private final WatchScheduler watches;
    // Streams have threads of their own, which end when idle, so that open watches never starve queries.
    private final Executor streams;
    // A stream to a client that has stopped reading can outlast its watch, so they are counted apart.
    private final Semaphore streamPermits;
    private final Spool.Space spools =
            new Spool.Space("answers over HTTP/1.0", "ask over HTTP/1.1, which in nginx is 'proxy_http_version 1.1'");

    public HttpRoutes(Engine engine, WatchScheduler watches) {
        int streamsMax = engine.limits().watchers() + 1;
        this.engine = engine;

        this.watches = watches;
        this.streams = WorkerPools.pool("events", streamsMax, streamsMax);
        this.streamPermits = new Semaphore(streamsMax);
    }

    /** Tells whether a path holds no data, so that a GET of it needs no token. */
    static boolean isPublic(String path) {
        return Console.serves(path) || path.equals(OPENAPI);
    }

    void addTo(JavalinConfig config) {
        config.routes.post("/v1/query", reporting(this::query));
        config.routes.post("/v1/watch", reporting(this::watch));
        config.routes.get("/v1/cube", reporting(this::cube));
        config.routes.get("/v1/members", reporting(this::members));
        config.routes.get("/v1/status", reporting(this::status));
        config.routes.get("/v1/forest", reporting(this::forest));
        config.routes.get("/v1/workload", reporting(this::workload));
        config.routes.get("/v1/proposal", reporting(this::proposal));
        config.routes.get(
                OPENAPI,
                context -> context.contentType("application/yaml")
                        .result(Objects.requireNonNull(HttpRoutes.class.getResourceAsStream("openapi.yaml"))));
        Console.addTo(config);
    }

    private void query(Context context) throws IOException {
        boolean csv = wantsCsv(context);
        JsonRequest body = JsonRequest.read(context.bodyInputStream());
        QueryContext queryContext = engine.newContext(body.timeout());

        try (ResponseBody response = new ResponseBody(context, queryContext, spools)) {
            engine.answer(body.request(), queryContext, new HttpAnswer(context, response, csv));
        }
    }

    private void watch(Context context) throws IOException {
        WatchRequest request = WatchRequest.read(context.bodyInputStream(), engine.parser());
        EventStream stream = new EventStream(context, request);
        WatchScheduler.Watch watch = watches.open(request::request, stream);
        if (!streamPermits.tryAcquire()) {
            watch.close();
            throw new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE, "the server is busy with event streams; try again soon");
        }
        context.future(() -> CompletableFuture.runAsync(() -> stream.writeEvents(watch), streams)
                .whenComplete((done, failure) -> streamPermits.release()));
    }

    private void cube(Context context) {
        try (View view = engine.views().covering(List.of(), engine.newContext(null))) {
            Json.send(context, CubeDocuments.cube(view.source().cube(), view.version()));
        }
    }

    private void members(Context context) {
        allowOnly(context, List.of("level", "q", "limit"));
        String level = context.queryParam("level");
        if (level == null) {
            throw CubeforestException.invalid("name a level, as in /v1/members?level=city&q=spring");
        }
        MemberSearch search = new MemberSearch(parameter(context, "q", ""), limit(context));
        engine.answer(
                new Request.Parsed(MemberSearch.membersOf(level, engine.parser()), List.of()),
                engine.newContext(null),
                search);
        Json.send(context, search.body());
    }

    private void status(Context context) {
        Status status = engine.views().statusProvider().status();
        ObjectNode body = Json.tree(status);
        // By the server's clock, since the client's may be wrong.
        long age = System.currentTimeMillis() - status.store().committedAt().toEpochMilli();
        Json.send(context, body.put("age_ms", Math.max(0, age)));
    }

    private void forest(Context context) {
        Json.send(context, CubeDocuments.forest(engine.views().statusProvider().forest()));
    }

    private void workload(Context context) {
        Json.send(context, TuningReport.of(engine.views().tuningProvider().workload()));
    }

    private void proposal(Context context) {
        allowOnly(context, List.of("max_size", "max_update_cost"));
        TuningBudget budget = new TuningBudget(
                number(context, "max_size", TuningBudget.DEFAULT.size()),
                number(context, "max_update_cost", TuningBudget.DEFAULT.updateCost()));
        Json.send(
                context, engine.tune(new TuningRequest(budget, TuningRequest.Action.PROPOSE), engine.newContext(null)));
    }

    private static double number(Context context, String name, double fallback) {
        String text = parameter(context, name, Double.toString(fallback));
        if (!text.matches("\\d{1,9}(\\.\\d{1,9})?")) {
            throw CubeforestException.invalid(
                    "'%s' must be a number such as %s, not '%s'".formatted(name, fallback, text));
        }
        return Double.parseDouble(text);
    }

    private static boolean wantsCsv(Context context) {
        allowOnly(context, List.of("format"));
        QuotedQualityCSV accepted = new QuotedQualityCSV();
        Collections.list(context.req().getHeaders("Accept")).forEach(accepted::addValue);
        boolean prefersCsv = accepted.getValues().stream()
                .filter(type -> type.startsWith("text/csv") || type.startsWith(Json.TYPE))
                .findFirst()
                .filter(type -> type.startsWith("text/csv"))
                .isPresent();
        String format = parameter(context, "format", prefersCsv ? "csv" : "json");
        if (!format.equals("csv") && !format.equals("json")) {
            throw CubeforestException.invalid("'format' must be json or csv, not '" + format + "'");
        }
        return format.equals("csv");
    }

    private static int limit(Context context) {
        String text = parameter(context, "limit", Integer.toString(MemberSearch.LIMIT_DEFAULT));
        int limit = text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
        if (limit < 1 || limit > MemberSearch.LIMIT_MAX) {
            throw CubeforestException.invalid(
                    "'limit' must be a whole number from 1 to %d, not '%s'".formatted(MemberSearch.LIMIT_MAX, text));
        }
        return limit;
    }

    private static String parameter(Context context, String name, String fallback) {
        return Objects.requireNonNullElse(context.queryParam(name), fallback);
    }

    private static void allowOnly(Context context, List<String> names) {
        for (String name : context.queryParamMap().keySet()) {
            if (!name.isEmpty() && !names.contains(name)) {
                throw CubeforestException.invalid(
                        "unknown parameter '%s'; %s".formatted(name, Names.hint(name, names)));
            }
        }
    }
}
