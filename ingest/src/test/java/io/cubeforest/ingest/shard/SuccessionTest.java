package io.cubeforest.ingest.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.bulletin.Address;
import io.cubeforest.ingest.bulletin.Board;
import io.cubeforest.ingest.bulletin.Report;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SuccessionTest {
    private static final Instant NOW = Instant.parse("2024-03-01T00:00:00Z");

    private final Succession succession = new Succession("old", "g");
    private final Board.Posted<Report> release = report(10, "old", "g", false, Report.State.KEPT);

    @Test
    void trustsOnlyAnOwnerThatHasSpokenSinceTheRelease() {
        assertThat(hasSuccessor(report(9, "new", "g", true, Report.State.READING), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(11, "new", "g", true, Report.State.READING), NOW))
                .isTrue();
    }

    @Test
    void keepsItsCopyForAnOwnerThatIsBehindSilentOrOfAnotherGroup() {
        assertThat(hasSuccessor(report(11, "new", "g", true, Report.State.CATCHING_UP), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(12, "new", "g", false, Report.State.READING), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(13, "new", "h", true, Report.State.READING), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(14, "new", "g", true, Report.State.READING), NOW.plusSeconds(60)))
                .isFalse();
    }

    @Test
    void keepsTheOnlyCopyThatRoutersCanReach() {
        Board board = new Board(
                List.of(),
                List.of(release, report(11, "new", "g", true, Report.State.READING)),
                List.of(new Board.Posted<>("", 12, new Address("old", "old:7070", NOW.toEpochMilli()))),
                List.of());
        succession.observe(board, Set.of());

        assertThat(succession.successor(board, 0, NOW)).isEmpty();
    }

    @Test
    void aCopyIsSupersededOnlyByOneThatLacksNothingOfIt() {
        Report.Stored old = new Report.Stored("", "id", Map.of(0, 5L, 2, 5L), 0, true);

        assertThat(old.supersedes(old)).isTrue();
        assertThat(List.of(
                        new Report.Stored("", "id", Map.of(0, 99L, 2, 4L), 0, true),
                        new Report.Stored("", "other", old.offsets(), 0, true),
                        new Report.Stored("", "id", old.offsets(), 1, true),
                        new Report.Stored("", "id", old.offsets(), 0, false)))
                .noneMatch(other -> other.supersedes(old));
    }

    private boolean hasSuccessor(Board.Posted<Report> other, Instant now) {
        Board board = new Board(List.of(), List.of(release, other), List.of(), List.of());
        succession.observe(board, Set.of());
        return succession.successor(board, 0, now).isPresent();
    }

    private static Board.Posted<Report> report(
            long offset, String node, String group, boolean owned, Report.State state) {
        Report.Copy copy =
                new Report.Copy(0, owned, state, "", new Report.Stored("", "id", Map.of(0, 5L), 0, true), Map.of(), 0);
        return new Board.Posted<>(node, offset, new Report(node, group, 1, true, NOW.toEpochMilli(), List.of(copy)));
    }
}
