package io.cubeforest.service.relational.read;

import static java.util.Objects.requireNonNullElse;

import io.cubeforest.cube.Cube;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Query;
import io.cubeforest.query.Scan;
import io.cubeforest.query.ScanSource;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.service.relational.algebra.CubeRead;
import io.cubeforest.service.relational.algebra.Restriction;
import io.cubeforest.service.relational.exec.Execution;
import io.cubeforest.service.relational.exec.Operator;
import io.cubeforest.service.relational.exec.Page;
import io.cubeforest.service.relational.exec.Sort;
import io.cubeforest.sql.SqlState;
import io.cubeforest.store.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexInputRef;
import org.jspecify.annotations.Nullable;

/** Runs a {@link CubeRead}. Whether that takes a roll-up, a scan or both depends on the statement's constants. */
public final class CubeReader implements Operator {
    /** Says that only the rows up to a page's end are needed, in an order of the read's columns. */
    public record Top(List<Sort.Key> order, Page page) {}

    /**
     * What the operators above need of a read.
     *
     * @param among for a column, the slot in which a join may list the only values that have partners
     * @param interleaves tells whether the statement may ask the store more while or after this read is cut short
     */
    public record Hints(
            Map<Integer, Integer> among, @Nullable Top top, BooleanSupplier interleaves) {}

    private final CubeRead.Request request;
    private final Cube cube;
    private final Hints hints;
    private final RestrictionCompiler compiler;
    private final ReadColumns columns;
    private final List<RestrictionCompiler.Test> tests;

    public CubeReader(CubeRead.Request request, Hints hints, RestrictionCompiler compiler) {
        this.request = request;
        this.cube = request.cube();
        this.hints = hints;
        this.compiler = compiler;
        this.columns = new ReadColumns(request, compiler);
        // A level's values are listed last, so that the other tests narrow that listing.
        this.tests = request.where().stream()
                .sorted(Comparator.comparing(Restriction.Members.class::isInstance))
                .map(compiler::compile)
                .toList();
    }

    @Override
    public void run(Execution run, Consumer<@Nullable Object[]> sink) {
        for (StoreRequest part : requests(run)) {
            boolean lists = request.listsEvents();
            // Shards send single events as they find them, and take no other request until they are done.
            if (lists
                    && part instanceof StoreRequest.OfScan
                    && !(run.source() instanceof Snapshot)
                    && hints.interleaves().getAsBoolean()) {
                try (Execution.Memory memory = run.memory()) {
                    List<@Nullable Object[]> rows = new ArrayList<>();
                    read(part, run, row -> {
                        memory.keep(row);
                        rows.add(row);
                    });
                    rows.forEach(sink);
                }
            } else {
                read(part, run, sink);
            }
        }
    }

    /** Notes the reads that {@link #run} would make. Those that only prepare them are really made. */
    public void explain(Execution run, ReadLog log) {
        requests(run).forEach(part -> log.note(this, part, run));
    }

    private void read(StoreRequest part, Execution run, Consumer<@Nullable Object[]> sink) {
        // Without kept events, a list of levels is their roll-up, with each group repeated for its events.
        boolean repeats = request.listsEvents() && part instanceof StoreRequest.OfRollup;
        ReadLog.read(this, part, run, groups -> {
            for (int group = 0; group < groups.size(); group++) {
                @Nullable Object[] row = columns.row(groups, group);
                for (long times = repeats ? groups.count(group) : 1; times > 0; times--) {
                    run.work();
                    sink.accept(row);
                }
            }
        });
    }

    private List<StoreRequest> requests(Execution run) {
        List<Condition> conjuncts = new ArrayList<>();
        List<Filter> onLevels = new ArrayList<>();
        hints.among().forEach((column, slot) -> {
            int level = ((RexInputRef) request.columns().get(column)).getIndex();
            if (level < cube.levels().size() && run.slots[slot] instanceof List<?> values) {
                add(compiler.among(level, values), conjuncts, onLevels);
            }
        });
        for (RestrictionCompiler.Test test : tests) {
            Condition condition = test.of(run, new Filter.And(onLevels));
            if (condition.equals(Condition.FALSE)) {
                return List.of();
            }
            add(condition, conjuncts, onLevels);
        }
        Filter filter = new Filter.And(onLevels);
        requireNoNulls(filter, run);
        boolean listsColumns = request.listsEvents() && !request.columns().isEmpty() && cube.keepsEvents();
        if (columns.lacking() != null || listsColumns) {
            return List.of(scan(new Condition.And(conjuncts), run));
        }
        if (onLevels.size() == conjuncts.size()) {
            return List.of(rollUp(filter));
        }
        InstantRange range = InstantRange.split(conjuncts, cube);
        if (range == null) {
            return List.of(scan(new Condition.And(conjuncts), run));
        }
        Condition ends = range.ends();
        return ends == null ? List.of(rollUp(range.whole())) : List.of(rollUp(range.whole()), scan(ends, run));
    }

    private void add(Condition condition, List<Condition> conjuncts, List<Filter> onLevels) {
        if (condition instanceof Condition.And and) {
            and.operands().forEach(operand -> add(operand, conjuncts, onLevels));
            return;
        }
        conjuncts.add(condition);
        Filter filter = StoreRequest.onLevels(condition, cube);
        if (filter != null) {
            onLevels.add(filter);
        }
    }

    private void requireNoNulls(Filter filter, Execution run) {
        if (request.neverNull().isEmpty()) {
            return;
        }
        List<String> measures = request.neverNull().asList().stream()
                .map(column -> compiler.column(column).toString())
                .toList();
        ReadLog.read(columns, new StoreRequest.OfRollup(new Rollup(filter, List.of(), measures)), run, groups -> {
            if (IntStream.range(0, measures.size()).anyMatch(i -> groups.count(0, i) < groups.count(0))) {
                throw new Declined(null);
            }
        });
    }

    private StoreRequest rollUp(Filter filter) {
        return new StoreRequest.OfRollup(new Rollup(filter, columns.keyNames, columns.measureNames), columns.hints());
    }

    private StoreRequest scan(Condition where, Execution run) {
        if (!cube.keepsEvents() || !(run.source() instanceof ScanSource events)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    requireNonNullElse(columns.lacking(), "the statement tests a measure of each event")
                            + ", and single events are not stored; aggregate it, or set 'keep_events: true' in the cube file and rebuild");
        }
        if (!request.listsEvents()) {
            return new StoreRequest.OfScan(
                    events, Scan.ofGroups(where, columns.keyExpressions(), columns.scanTotals(run)));
        }
        Top top = hints.top();
        List<Scan.Order> order = top == null
                ? List.of()
                : top.order().stream()
                        .map(key -> new Scan.Order(
                                key.column(),
                                key.direction().descending() ? Query.Direction.DESCENDING : Query.Direction.ASCENDING,
                                key.direction().nullsFirst() ? Query.Nulls.FIRST : Query.Nulls.LAST))
                        .toList();
        long limit = top == null ? Long.MAX_VALUE : top.page().end(run);
        return new StoreRequest.OfScan(events, Scan.ofEvents(where, columns.keyExpressions(), order, limit));
    }
}
