package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.rollup.Budget;
import io.cubeforest.service.plan.DeferredColumns;
import io.cubeforest.service.plan.Plan;
import io.cubeforest.service.plan.Statement;
import io.cubeforest.service.plan.StatementParser;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.service.tuning.TuningRequest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Answers requests on their callers' threads, each from one view and within the limits. It does not own the views. */
public final class Engine {
    private final StatementParser parser = new StatementParser();
    private final ViewProvider views;
    private final AdmissionControl admission;
    private final Budget quickBudget;
    private final Semaphore tuning = new Semaphore(1);

    public Engine(ViewProvider views, Limits limits) {
        this.views = views;
        this.admission = new AdmissionControl(limits);
        this.quickBudget = new Budget(limits.memoryBytes() / 2, () -> {
            throw new NotQuick();
        });
    }

    public Limits limits() {
        return admission.limits;
    }

    public ViewProvider views() {
        return views;
    }

    public StatementParser parser() {
        return parser;
    }

    /** Tells whether there are events to answer from. */
    public boolean isReady() {
        try {
            return !admission.stopping && views.covers(List.of());
        } catch (CubeforestException unreadable) {
            return false;
        }
    }

    /** Starts the clock for one request. The caller's timeout can only shorten the engine's own. */
    public QueryContext newContext(@Nullable Duration timeout) {
        Duration longest = limits().timeout();
        return new QueryContext(admission, timeout == null || timeout.compareTo(longest) > 0 ? longest : timeout);
    }

    public void answer(Request request, QueryContext context, AnswerSink sink) {
        withBudget(context, budget -> run(request, context, budget, sink));
    }

    /** Does one statement's work within the limits, and then gives up its turn. */
    public void withBudget(QueryContext context, Consumer<Budget> work) {
        try {
            context.requireLive(() -> " before it started");
            work.accept(new Budget(limits().memoryBytes() / 2, context::checkpoint));
        } finally {
            context.finish();
        }
    }

    /**
     * Answers only if that needs no waiting and less work than one checkpoint, so a network thread may call it.
     * Otherwise it returns false, and whatever the sink was given must be dropped.
     */
    public boolean answerQuickly(Request request, QueryContext context, AnswerSink sink) {
        if (!views.isLocal() || !views.covers(request.minOffsets())) {
            return false;
        }
        try {
            run(request, context, quickBudget, sink);
            return true;
        } catch (NotQuick e) {
            return false;
        }
    }

    /** The road of every query. Parsing comes before the view, so that a mistake never waits for offsets. */
    private void run(Request request, QueryContext context, Budget budget, AnswerSink sink) {
        Statement statement = request.parse(parser);
        try (DeferredView view = views.deferred(request.minOffsets(), context)) {
            if (view != null) {
                DeferredColumns answer = new DeferredColumns(sink, () -> sink.version(view.version()));
                statement.plan(view.source().cube()).read(view.source(), budget, answer);
                answer.begin();
                sink.end();
                return;
            }
        } catch (DeferredView.Stale expected) {
            // The sink has had nothing, and the way below waits for a view that can be had.
        }
        try (View view = views.covering(request.minOffsets(), context)) {
            sink.version(view.version());
            Plan plan = statement.plan(view.source().cube());
            plan.read(view.source(), budget, sink);
        }
        sink.end();
    }

    /**
     * Tunes, for one caller at a time. A proposal counts as a heavy statement. Applying one is a rebuild, which has no
     * deadline and keeps no statement waiting.
     */
    public TuningReport tune(TuningRequest request, QueryContext context) {
        context.await(tuning::tryAcquire, () -> "another tuning to end");
        try {
            if (request.applies()) {
                return views.tuningProvider().tune(request, context::requireWanted);
            }
            context.takeTurn();
            return views.tuningProvider().tune(request, () -> context.requireLive(() -> " while it chose a forest"));
        } finally {
            context.finish();
            tuning.release();
        }
    }

    /** Ends the statements that are running or waiting, and refuses new ones. */
    public void stop() {
        admission.stopping = true;
    }

    static CubeforestException stoppingError() {
        return new CubeforestException(Kind.UNAVAILABLE, "the server is stopping");
    }

    private static final class NotQuick extends RuntimeException {
        NotQuick() {
            super(null, null, false, false);
        }
    }
}
