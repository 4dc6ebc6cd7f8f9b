package io.cubeforest.service.http;

import io.cubeforest.service.engine.AbstractAnswer;
import io.cubeforest.service.plan.Statement;
import io.cubeforest.service.plan.StatementParser;
import io.cubeforest.sql.SqlQuoting;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds a level's members that contain some text, ignoring case. An exact match comes first, then those that start
 * with the text, and within each the busiest. The members stream past, and only the best are kept.
 */
final class MemberSearch extends AbstractAnswer {
    static final int LIMIT_DEFAULT = 20;
    static final int LIMIT_MAX = 1000;

    record Body(List<Member> members, long matches, long snapshot) {}

    record Member(@Nullable Object value, long events) {}

    private enum Rank {
        EXACT,
        START,
        INSIDE
    }

    private record Match(Rank rank, Member member) {}

    private static final Comparator<Match> BEST_FIRST = Comparator.comparing(Match::rank)
            .thenComparingLong(match -> -match.member().events())
            .thenComparing(match -> match.member().value() == null)
            .thenComparing(match -> String.valueOf(match.member().value()));

    private final String text;
    private final int limit;
    private final TreeSet<Match> best = new TreeSet<>(BEST_FIRST);
    private long matches;

    MemberSearch(String text, int limit) {
        this.text = text.toLowerCase(Locale.ROOT);
        this.limit = limit;
    }

    /** Returns the statement whose rows a search reads. */
    static Statement membersOf(String level, StatementParser parser) {
        return cube -> {
            String sql = "SELECT %s, count(*) FROM %s GROUP BY 1"
                    .formatted(SqlQuoting.name(cube.level(level).name()), SqlQuoting.name(cube.name()));
            return parser.parse(sql).bind(List.of()).plan(cube);
        };
    }

    @Override
    public void row(List<@Nullable Object> values) {
        Object value = values.get(0);
        String name = value == null ? "" : value.toString().toLowerCase(Locale.ROOT);
        int at = name.indexOf(text);
        if (at < 0) {
            return;
        }
        matches++;
        Rank rank = !text.isEmpty() && name.equals(text) ? Rank.EXACT : at == 0 ? Rank.START : Rank.INSIDE;
        best.add(new Match(rank, new Member(value, (Long) Objects.requireNonNull(values.get(1)))));
        if (best.size() > limit) {
            best.pollLast();
        }
    }

    Body body() {
        return new Body(
                best.stream().map(Match::member).toList(),
                matches,
                answeredFrom().snapshot());
    }
}
