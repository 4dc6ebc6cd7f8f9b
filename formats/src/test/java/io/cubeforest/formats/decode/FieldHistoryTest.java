package io.cubeforest.formats.decode;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.formats.event.Events;
import io.cubeforest.progress.FieldNote;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FieldHistoryTest {
    private Cube cube = Feeds.cube("UTC", "levels: [day]", "");
    private RecordDecoder decoder = new RecordDecoder(cube, SchemaSources.NONE);

    private String send(String fields) {
        return Feeds.byTopic(decoder, cube, Feeds.json("{'at': '2026-03-01', " + fields + "}"))
                .get(0);
    }

    private void restart() {
        List<FieldNote> notes = decoder.history().notes();
        decoder = new RecordDecoder(cube, SchemaSources.NONE);
        decoder.history().restore(notes);
    }

    private List<String> warnings() {
        return decoder.history().warnings();
    }

    @Test
    void warnsOfAFieldUntilACountedRecordHasIt() {
        send("'shop': null, 'amuont': 1");
        assertThat(send("'amount': 'lots'")).startsWith("rejected");
        restart();
        assertThat(warnings())
                .singleElement()
                .asString()
                .contains("no record has had the field 'amount'", "did you mean 'amuont'?");

        send("'amount': 1");
        restart();
        send("'shop': 'a'");
        assertThat(warnings()).isEmpty();
    }

    @Test
    void pointsToAFieldThatIsNestedElsewhere() {
        send("'shop': 'a', 'order': {'id': 1, 'amount': 1}");
        assertThat(warnings()).singleElement().asString().contains("did you mean 'order.amount'?");
    }

    @Test
    void warnsOfAFieldThatHasGone() {
        send("'shop': 'a', 'amount': 1");
        IntStream.range(0, 999).forEach(i -> send("'shop': 'a', 'total': 1"));
        assertThat(warnings()).isEmpty();
        send("'shop': 'a', 'total': 1");
        assertThat(warnings()).singleElement().asString().contains("last 1000 records", "'amount'", "total");
        send("'shop': 'a', 'amount': 1");
        assertThat(warnings()).isEmpty();
    }

    @Test
    void anOptionalFieldMayBeAbsent() {
        cube = Events.cube("", "[{name: shop, optional: true}]", "[]");
        restart();
        assertThat(send("'x': 1")).isEqualTo("2026-03-01|null");
        assertThat(warnings()).isEmpty();
    }

    @Test
    void keepsToTheFirstCurrencyThatWasCounted() {
        assertThat(send("'amount': '£1.2345'")).startsWith("rejected");
        assertThat(send("'amount': '$1.50'")).endsWith("1.50");
        restart();
        assertThat(send("'amount': '€2'")).contains("is not in $");
        assertThat(send("'amount': 'USD 2'")).endsWith("2.00");
    }

    @Test
    void aDecimalCommaPutsThreeDigitsAfterAPointInDoubt() {
        assertThat(send("'shop': 'a', 'amount': '1.200'")).endsWith("|1.20");
        assertThat(send("'amount': '12,50'")).endsWith("|12.50");
        assertThat(warnings()).singleElement().asString().contains("may have meant thousands");
        assertThat(send("'amount': '1.200'")).contains("thousands separator");
        assertThat(send("'amount': 1.200")).endsWith("|1.20");
    }

    @Test
    void warnsOfHoursUntilSomeTimeHasOne() {
        cube = Feeds.cube("UTC", "levels: [hour]", "");
        restart();
        send("'shop': 'a', 'amount': 1");
        assertThat(warnings()).singleElement().asString().contains("time of day in 'at'");
        Feeds.byTopic(decoder, cube, Feeds.json("{'at': '2026-03-01T00:00:00'}"));
        assertThat(warnings()).isEmpty();
    }
}
