package io.cubeforest.files.propose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.files.FileFixture;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.files.table.TextOptions;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DateOrder;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProposalTest {
    @TempDir
    Path directory;

    private FileFixture files;

    @BeforeEach
    void start() {
        files = new FileFixture(directory);
    }

    private Proposal propose(String text) {
        return files.propose(files.write("sales", text));
    }

    private static String rows(int count, IntFunction<String> row) {
        return IntStream.range(0, count).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
    }

    private static List<String> hierarchies(Cube cube) {
        return cube.dimensions().stream()
                .flatMap(dimension -> dimension.hierarchies().stream())
                .map(List::toString)
                .toList();
    }

    private static List<String> measures(Cube cube) {
        return cube.measures().stream()
                .map(measure -> measure + " " + measure.scale())
                .toList();
    }

    @Test
    void findsTheTimeTheMeasuresAndUncleanHierarchies() {
        Random random = new Random(1);
        String header =
                "Sales report;;;\nRow;Order No;Shipped;Order Date;Country;City;Zip;Store ID;Store;Brand;Category;SKU;Qty;Unit Price\n";
        Proposal proposal = propose(header
                + rows(2000, i -> {
                    int store = random.nextInt(48);
                    int sku = random.nextInt(60);
                    LocalDate day = LocalDate.of(2024, 1, 1).plusDays(i / 10);
                    return String.join(
                            ";",
                            "" + i,
                            "" + (9000 + i / 3),
                            day.plusDays(2).toString(),
                            day.getDayOfMonth() + "." + day.getMonthValue() + ".2024",
                            "country " + store / 16,
                            "city " + (store == 47 ? 0 : store / 4),
                            "0" + (1000 + store / 2),
                            "" + store,
                            "store " + store,
                            "brand " + sku % 7,
                            "category " + sku / 12,
                            "R" + sku,
                            "" + (1 + random.nextInt(9)),
                            random.nextInt(90) + "," + random.nextInt(1000));
                }));
        Cube cube = proposal.cube();
        assertThat(cube.level("day").field().name()).isEqualTo("Order Date");
        assertThat(cube.dimensions().get(0).timeFormat()).isEqualTo("d.M.yyyy");
        assertThat(hierarchies(cube))
                .containsExactlyInAnyOrder(
                        "[year, month, day]", "[country, city, zip, store]", "[brand, sku]", "[category, sku]");
        assertThat(cube.levels().subList(3, cube.levels().size()))
                .extracting(Level::type)
                .containsOnly(Level.Type.TEXT);
        assertThat(measures(cube)).containsExactly("revenue 3", "qty 0", "unit_price 3");
        assertThat(cube.attributes())
                .extracting(Attribute::name)
                .containsExactly("row", "order_no", "shipped", "store_id");
        assertThat(cube.measures()).extracting(Measure::isAdditive).containsExactly(true, true, false);
        assertThat(proposal.badRows()).isZero();
    }

    @Test
    void keepsEveryColumnHoweverManyThereAre() {
        Random random = new Random(2);
        String header = "date,amount"
                + IntStream.range(0, 20)
                        .mapToObj(i -> ",coarse" + i + ",fine" + i)
                        .collect(Collectors.joining());
        Proposal proposal = propose(header + "\n"
                + rows(
                        400,
                        i -> "2024-03-01,1.5"
                                + random.ints(20, 0, 9)
                                        .mapToObj(value -> ",c" + value / 3 + ",f" + value)
                                        .collect(Collectors.joining())));
        assertThat(proposal.cube().keepsEvents()).isTrue();
        assertThat(proposal.cube().dimensions()).hasSize(13);
        assertThat(Fields.of(proposal.cube()).size()).isEqualTo(42);
    }

    @Test
    void dropsFloatingPointNoiseAndRoundsOnlyQuotients() {
        Cube cube = propose(
                        "date,net,share,units\n2024-03-01,0.30000000000000004,0.3333333333333333,2.0\n2024-03-02,19.99,0.5,7.0\n")
                .cube();
        assertThat(measures(cube)).containsExactly("net 2", "units 0", "share 6");
        assertThat(cube.measures()).extracting(Measure::roundsHalfEven).containsExactly(false, false, true);
    }

    @Test
    void tellsOfRowsThatCannotBeCountedAndSparesThoseThatCan() {
        Proposal proposal = propose("date,city,amount,discount\n"
                + rows(9, i -> "2024-03-01,a,1.50," + (i == 3 ? "N/A" : i == 4 ? "NULL" : "0.1")) + "Total,,13.50,\n");
        assertThat(measures(proposal.cube())).containsExactly("amount 2", "discount 2");
        assertThat(proposal.cube().source().nulls()).containsExactly("N/A", "NULL");
        assertThat(proposal.firstBadRows()).singleElement().asString().contains("line 11", "totals row");
    }

    @Test
    void stopsAtAnAmbiguousDateAndWritesDownTheAnswer() {
        String text = "date,amount\n01/02/2024,1.50\n";
        assertThatThrownBy(() -> propose(text)).hasMessageContaining("--dates dmy");
        files.options = new ReadOptions(TextOptions.DETECT, null, DateOrder.MONTH_FIRST, false, false, false);
        assertThat(propose(text).yaml()).contains("format: M/d/yyyy");
    }

    @Test
    void anyColumnNameSurvivesAsAField() {
        Proposal proposal = propose(
                "when,\"a: [b], #c\",Group,null,\u001b[2J,Größe/kg,day,\"x\\\"\"y\"\n2024-03-01,p,q,r,s,1.5,t,u\n");
        assertThat(proposal.cube().levels())
                .extracting(level -> level.field().name())
                .contains("a: [b], #c", "group_", "null_", "\u001b[2J", "x\\\"y");
        assertThat(proposal.yaml()).doesNotContain("\u001b").contains("group_", "größe_kg");
    }

    @Test
    void reachesIntoNestedJsonAndTellsTheUnitOfItsTimes() {
        Cube cube = propose(rows(
                        3,
                        i -> "{\"ts\": 170925120" + i
                                + ", \"store\": {\"city\": \"a\"}, \"tags\": [], \"total\": 2.5}"))
                .cube();
        assertThat(cube.dimensions().get(0).timeFormat()).isEqualTo("epoch_seconds");
        assertThat(cube.level("store_city").field().name()).isEqualTo("store.city");
        assertThat(measures(cube)).containsExactly("total 2");
    }

    @Test
    void refusesAFileWithNoHeaderOrNoRows() {
        assertThatThrownBy(() -> propose("2024-03-01,a,1.5\n2024-03-02,b,2.5\n"))
                .hasMessageContaining("no header");
        assertThatThrownBy(() -> propose("date,amount\n")).hasMessageContaining("no rows");
    }
}
