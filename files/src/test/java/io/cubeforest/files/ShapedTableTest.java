package io.cubeforest.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.CubeFile;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShapedTableTest {
    @TempDir
    Path directory;

    private FileFixture files(String source, String time) {
        FileFixture files = new FileFixture(directory);
        files.cube = CubeFile.parse(
                "{name: s, source: {%s}, dimensions: [%s{name: d, levels: [shop]}], measures: [{name: amount, scale: 2}]}"
                        .formatted(
                                source, time.isEmpty() ? "" : "{name: t, type: time, levels: [hour], " + time + "}, "),
                "cube");
        return files;
    }

    @Test
    void aRecordWithABadElementIsOneBadRow() {
        FileFixture files = files("each: items", "");
        files.badRows = BadRows.skipped();

        assertThat(files.read("""
                {"shop": "a", "items": [{"amount": 1}, {"amount": 2}, {"amount": 3}]}
                {"shop": "b", "items": []}
                {"shop": "c", "items": [{"amount": 4}, {"amount": "lots"}, {"amount": "more"}]}
                {"shop": "d", "items": [{"amount": 5}, {"amount": 6}]}
                """)).containsExactly("a|1.00", "a|2.00", "a|3.00", "d|5.00", "d|6.00");
        assertThat(files.badRows.first()).singleElement().asString().contains("line 3", "'lots'", "element 2");
    }

    @Test
    void aCellMayHoldTheList() {
        assertThat(files("each: items", "").read("""
                shop,items
                a,"[{""amount"": 1}, {""amount"": 2, ""shop"": ""b""}]"
                c,
                d,[]
                """)).containsExactly("a|1.00", "b|2.00");
    }

    @Test
    void theConditionReadsTheFilesOwnNumbersAndDates() {
        assertThat(files("where: \"amount > 1000 AND Day >= '2026-03-02'\"", "").read("""
                Day;shop;amount
                2/3/2026;a;1.200
                3/2/2026;b;1.200,50
                13/3/2026;c;999,50
                14/3/2026;d;1.000,01
                """))
                .containsExactly("a|1200.00", "d|1000.01");
    }

    @Test
    void rowsThatAreLeftOutMayHoldAnything() {
        assertThat(files("where: currency = 'EUR', nulls: ERROR", "field: [Date, Time]")
                        .read("""
                Date,Time,shop,currency,amount
                13/3/2026,2:30 PM,ERROR,EUR,€1.50
                3/13/2026,,b,USD,$2
                1/3/2026,09:00,c,EUR,ERROR
                """))
                .containsExactly("2026-03-13T14|null|1.50", "2026-03-01T09|c|null");
    }

    @Test
    void aTotalIsFoundAlthoughSomeOfItsRowsAreLeftOut() {
        assertThatThrownBy(() -> files("where: amount > 0", "").read("""
                shop,amount
                a,10.00
                b,-2.00
                c,5.00
                Total,13.00
                d,1.00
                e,2.50
                Total,3.50
                """))
                .hasMessageContaining("line 5")
                .hasMessageContaining("totals row");
    }

    @Test
    void aMisspeltFieldIsNamed() {
        FileFixture files = files("where: stauts = 'paid'", "");

        assertThatThrownBy(() -> files.read("shop,amount,status\na,1,paid\n"))
                .hasMessageContaining("has no field 'stauts'; did you mean 'status'?");
        assertThatThrownBy(() -> files.read("shop,amount,stauts\na,1,paid\nshop,total,stauts\nb,1,paid\n"))
                .hasMessageContaining("amount");
        assertThat(files.read("{\"shop\": \"a\", \"amount\": 1, \"status\": \"paid\"}"))
                .isEmpty();
        assertThat(files.notes).singleElement().asString().contains("'stauts'", "did you mean 'status'?");
    }
}
