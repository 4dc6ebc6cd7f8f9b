package io.cubeforest.ingest.propose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Arranges columns into dimensions by which of them all but determine which. */
final class Hierarchies {
    private static final int LEVELS_MAX = 4;
    private static final int BRANCHES_MAX = 3;

    private final Sample sample;
    private final Map<Column, String> leftOut;
    private final Map<List<Column>, Boolean> dependencies = new HashMap<>();

    /** Adds to {@code leftOut} the columns that it drops, with the reason. */
    Hierarchies(Sample sample, Map<Column, String> leftOut) {
        this.sample = sample;
        this.leftOut = leftOut;
    }

    /** Returns dimensions, the most telling first. Each is a list of hierarchies from coarse to one finest level. */
    List<List<List<Column>>> arrange(List<Column> columns) {
        List<Column> free = withoutSynonyms(columns);
        free.sort(Comparator.comparingInt(column -> column.distinct));
        List<List<List<Column>>> dimensions = new ArrayList<>();
        while (!free.isEmpty()) {
            List<Column> chain = longestChain(free);
            free.removeAll(chain);
            shorten(chain);
            Column last = chain.get(chain.size() - 1);
            Optional<List<List<Column>>> joined = dimensions.stream()
                    .filter(dimension -> dimension.size() < BRANCHES_MAX && isAbove(last, finest(dimension)))
                    .findFirst();
            if (joined.isPresent()) {
                chain.add(finest(joined.get()));
                joined.get().add(chain);
            } else {
                dimensions.add(new ArrayList<>(List.of(chain)));
            }
        }
        return dimensions;
    }

    static Column finest(List<List<Column>> dimension) {
        return dimension.get(0).get(dimension.get(0).size() - 1);
    }

    /** Of columns that determine each other, such as a store's number, name and address, keeps the first name. */
    private List<Column> withoutSynonyms(List<Column> columns) {
        List<Column> kept = new ArrayList<>();
        for (Column column :
                columns.stream().sorted(Comparator.comparing(Column::isCode)).toList()) {
            kept.stream()
                    .filter(other -> areSynonyms(column, other))
                    .findFirst()
                    .ifPresentOrElse(
                            other -> leftOut.put(column, "says much the same as " + other.name),
                            () -> kept.add(column));
        }
        return kept;
    }

    private boolean areSynonyms(Column one, Column other) {
        boolean alike = Math.min(one.distinct, other.distinct) * 5 >= Math.max(one.distinct, other.distinct) * 4;
        return alike && determines(one, other) && determines(other, one);
    }

    /** Takes columns in order of their distinct values. Of chains equally long, the first in the file wins. */
    private List<Column> longestChain(List<Column> columns) {
        List<List<Column>> chains = new ArrayList<>();
        Comparator<List<Column>> better = Comparator.<List<Column>>comparingInt(List::size)
                .thenComparingInt(chain -> -chain.get(chain.size() - 1).index);
        for (Column column : columns) {
            List<Column> chain = new ArrayList<>(chains.stream()
                    .filter(above -> isAbove(above.get(above.size() - 1), column))
                    .max(better)
                    .orElse(List.of()));
            chain.add(column);
            chains.add(chain);
        }
        return chains.stream().max(better).orElseThrow();
    }

    /** Drops from a long chain the inner levels that split their parents least. */
    private void shorten(List<Column> chain) {
        while (chain.size() > LEVELS_MAX) {
            int least = 1;
            for (int i = 2; i < chain.size() - 1; i++) {
                if ((long) chain.get(i).distinct * chain.get(least - 1).distinct
                        < (long) chain.get(least).distinct * chain.get(i - 1).distinct) {
                    least = i;
                }
            }
            leftOut.put(chain.get(least), "could be a level below " + chain.get(least - 1).name);
            chain.remove(least);
        }
    }

    private boolean isAbove(Column parent, Column child) {
        return parent.distinct < child.distinct && determines(child, parent);
    }

    private boolean determines(Column child, Column parent) {
        return dependencies.computeIfAbsent(
                List.of(child, parent), pair -> sample.determines(child.index, parent.index));
    }
}
