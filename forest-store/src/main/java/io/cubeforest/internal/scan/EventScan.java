package io.cubeforest.internal.scan;

import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.query.Scan;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A roll-up or a {@link Scan}, planned over the events of one snapshot. */
public final class EventScan {
    private final Forest forest;
    private final Scanner scanner;
    private final Consumer<Consumer<Groups>> reading;

    private EventScan(Forest forest, Scanner scanner, Consumer<Consumer<Groups>> reading) {
        this.forest = forest;
        this.scanner = scanner;
        this.reading = reading;
    }

    /** Plans a roll-up. */
    public static EventScan of(
            Forest forest, Condition condition, GroupColumn[] levels, List<Measure> measures, Budget budget) {
        List<Integer> summed = new ArrayList<>();
        measures.forEach(measure -> summed.add(forest.eventLayout().value(measure)));
        Scanner scanner = new Scanner(forest, MemberFilter.of(forest, condition), summed, budget.checkpoint());
        Supplier<Accumulator[]> totals = () -> {
            Accumulator[] sums = new Accumulator[measures.size()];
            for (int i = 0; i < sums.length; i++) {
                Measure measure = measures.get(i);
                sums[i] = new Accumulator(
                        NumberVector.stored(forest.eventLayout().value(measure), measure.scale(), false),
                        measure.keepsMin() || measure.keepsMax());
            }
            return sums;
        };
        return new EventScan(
                forest,
                scanner,
                sink -> GroupScan.run(
                        scanner,
                        GroupScan.byLevels(forest, levels, scanner.finder().rows()),
                        totals,
                        budget,
                        sink));
    }

    /** Plans a scan, and refuses one that does not suit the cube. */
    public static EventScan of(Forest forest, Scan scan, Budget budget) {
        if (!forest.cube().keepsEvents()) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNSUPPORTED,
                    "single events are not stored; set 'keep_events: true' in the cube file, and rebuild");
        }
        VectorCompiler vectors = new VectorCompiler(forest);
        scan.keys().forEach(vectors::of);
        scan.totals().forEach(total -> vectors.number(total.value()));
        Scanner scanner = new Scanner(
                forest,
                FilterCompiler.compile(forest, scan.where(), budget.checkpoint()),
                List.of(),
                budget.checkpoint());
        Supplier<List<Vector>> keys =
                () -> scan.keys().stream().map(vectors::of).toList();
        if (scan.listsEvents()) {
            return new EventScan(forest, scanner, sink -> ListScan.run(scanner, scan, keys, budget, sink));
        }
        GroupColumn[] levels = scan.keys().stream()
                .flatMap(key -> vectors.level(key).stream())
                .map(level -> new GroupColumn(forest, level))
                .toArray(GroupColumn[]::new);
        Supplier<Accumulator[]> totals = () -> scan.totals().stream()
                .map(total -> new Accumulator(vectors.number(total.value()), total.extremes()))
                .toArray(Accumulator[]::new);
        return new EventScan(
                forest,
                scanner,
                sink -> GroupScan.run(
                        scanner,
                        levels.length == scan.keys().size()
                                ? GroupScan.byLevels(
                                        forest, levels, scanner.finder().rows())
                                : (share, memoryBytes) -> new ValueKeyTable(keys.get(), share),
                        totals,
                        budget,
                        sink));
    }

    /** Returns the work, as a number of events that a plain scan reads in the same time. */
    public long cost() {
        return scanner.finder().cost();
    }

    public List<PathChoice> explain() {
        int indexed = scanner.finder().indexedColumn();
        String path = indexed < 0
                ? PathChoice.SCAN
                : "(scan, index on " + forest.eventLayout().keyLevels().get(indexed) + ")";
        return List.of(new PathChoice(path, false, scanner.finder().rows()));
    }

    public ReadCounts read(Consumer<Groups> sink) {
        if (!scanner.finder().slices().isEmpty()) {
            reading.accept(sink);
        }
        return scanner.counts();
    }
}
