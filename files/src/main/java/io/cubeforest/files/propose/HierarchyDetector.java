package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Arranges columns into dimensions by which of them all but determine which. */
final class HierarchyDetector {
    private static final int LEVELS_MAX = 4;
    private static final int BRANCHES_MAX = 3;

    private final Map<ColumnProfile, String> passedOver;
    private final Map<List<ColumnProfile>, Boolean> dependencies = new HashMap<>();

    /** Adds to {@code passedOver} the columns that it does not place, with the reason. */
    HierarchyDetector(Map<ColumnProfile, String> passedOver) {
        this.passedOver = passedOver;
    }

    /** Returns dimensions, the most telling first. Each is a list of hierarchies from coarse to one finest level. */
    List<List<List<ColumnProfile>>> arrange(List<ColumnProfile> columns) {
        List<ColumnProfile> free = withoutSynonyms(columns);
        free.sort(Comparator.comparingInt(column -> column.distinct()));
        List<List<List<ColumnProfile>>> dimensions = new ArrayList<>();
        while (!free.isEmpty()) {
            List<ColumnProfile> chain = longestChain(free);
            free.removeAll(chain);
            shorten(chain);
            ColumnProfile last = chain.get(chain.size() - 1);
            Optional<List<List<ColumnProfile>>> joined = dimensions.stream()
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

    static ColumnProfile finest(List<List<ColumnProfile>> dimension) {
        return dimension.get(0).get(dimension.get(0).size() - 1);
    }

    /** Of columns that determine each other, such as a store's number, name and address, keeps the first name. */
    private List<ColumnProfile> withoutSynonyms(List<ColumnProfile> columns) {
        List<ColumnProfile> kept = new ArrayList<>();
        for (ColumnProfile column : columns.stream()
                .sorted(Comparator.comparing(ColumnProfile::isCode))
                .toList()) {
            kept.stream()
                    .filter(other -> areSynonyms(column, other))
                    .findFirst()
                    .ifPresentOrElse(
                            other -> passedOver.put(column, "says much the same as " + other.name),
                            () -> kept.add(column));
        }
        return kept;
    }

    private boolean areSynonyms(ColumnProfile one, ColumnProfile other) {
        boolean alike =
                Math.min(one.distinct(), other.distinct()) * 5 >= Math.max(one.distinct(), other.distinct()) * 4;
        return alike && determines(one, other) && determines(other, one);
    }

    /** Takes columns in order of their distinct values. Of chains equally long, the first in the file wins. */
    private List<ColumnProfile> longestChain(List<ColumnProfile> columns) {
        List<List<ColumnProfile>> chains = new ArrayList<>();
        Comparator<List<ColumnProfile>> better = Comparator.<List<ColumnProfile>>comparingInt(List::size)
                .thenComparingInt(chain -> -chain.get(chain.size() - 1).index);
        for (ColumnProfile column : columns) {
            List<ColumnProfile> chain = new ArrayList<>(chains.stream()
                    .filter(above -> isAbove(above.get(above.size() - 1), column))
                    .max(better)
                    .orElse(List.of()));
            chain.add(column);
            chains.add(chain);
        }
        return chains.stream().max(better).orElseThrow();
    }

    /** Drops from a long chain the inner levels that split their parents least. */
    private void shorten(List<ColumnProfile> chain) {
        while (chain.size() > LEVELS_MAX) {
            int least = 1;
            for (int i = 2; i < chain.size() - 1; i++) {
                if ((long) chain.get(i).distinct() * chain.get(least - 1).distinct()
                        < (long) chain.get(least).distinct() * chain.get(i - 1).distinct()) {
                    least = i;
                }
            }
            passedOver.put(chain.get(least), "could be a level below " + chain.get(least - 1).name);
            chain.remove(least);
        }
    }

    private boolean isAbove(ColumnProfile parent, ColumnProfile child) {
        return parent.distinct() < child.distinct() && determines(child, parent);
    }

    private boolean determines(ColumnProfile child, ColumnProfile parent) {
        return dependencies.computeIfAbsent(List.of(child, parent), pair -> child.cells.determines(parent.cells));
    }
}
