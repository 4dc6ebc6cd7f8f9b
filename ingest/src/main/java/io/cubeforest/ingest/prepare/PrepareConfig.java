package io.cubeforest.ingest.prepare;

import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Field;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.source.SourceCondition;
import io.cubeforest.ingest.publish.ShapedRecord;
import io.cubeforest.internal.text.YamlValue;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What {@code prepare} does to a raw topic, as its YAML file says. */
public final class PrepareConfig {
    private static final String KIND = "settings file";
    private static final Pattern WINDOW = Pattern.compile("([1-9]\\d{0,5})([smhd])");
    private static final Map<String, ChronoUnit> UNITS =
            Map.of("s", ChronoUnit.SECONDS, "m", ChronoUnit.MINUTES, "h", ChronoUnit.HOURS, "d", ChronoUnit.DAYS);

    private final String input;
    private final String output;
    final Cube cube;
    /** The fields that identify an event, or none if repeats are kept. */
    final List<String> id;

    final Duration window;
    final List<LookupTable> tables;
    /** The cube's fields, in their order, and after them the keys that only this stage reads. */
    final Fields eventFields;
    /** The fields that come from the raw record. */
    final Fields rawFields;

    PrepareConfig(String yaml, String origin, String input, Function<String, Cube> cubeFile) {
        YamlValue root = YamlValue.parse(yaml, origin, KIND);
        root.allowOnly("cube", "output", "deduplicate", "tables");
        Optional<YamlValue> repeats = root.find("deduplicate");
        repeats.ifPresent(section -> section.allowOnly("id", "window"));
        List<YamlValue> written = root.find("tables").map(YamlValue::oneOrMore).orElse(List.of());
        this.input = input;
        this.output = root.get("output").notNull().text();
        this.cube = cubeFile.apply(root.get("cube").notNull().text());
        this.id = repeats.map(section -> section.get("id").texts()).orElse(List.of());
        this.window = repeats.flatMap(section -> section.find("window"))
                .map(PrepareConfig::window)
                .orElse(Duration.ofDays(1));
        this.tables = written.stream().map(LookupTable::parse).toList();
        Stream<String> keys = Stream.concat(id.stream(), tables.stream().flatMap(table -> table.on().stream()));
        this.eventFields =
                Fields.of(Stream.concat(Fields.of(cube).list().stream(), keys.map(key -> new Field(key, false)))
                        .toList());
        this.rawFields = unsupplied(written, tables, eventFields);
        for (String name : SourceCondition.fieldsOf(cube)) {
            if (eventFields.indexOf(name) >= 0 && rawFields.indexOf(name) < 0) {
                throw root.get("tables")
                        .error("the cube's 'where' is tried on the raw record, so it cannot read '" + name
                                + "' from a table");
            }
        }
        ShapedRecord.requireFlat(cube, "prepare");
        if (cube.takesChanges() && cube.source().key().isEmpty()) {
            throw root.get("cube")
                    .error(
                            "an old row may not come out of prepare as it did before, so a cube with 'changes' needs a 'source.key' here");
        }
        if (cube.takesChanges() && repeats.isPresent()) {
            throw repeats.get()
                    .error(
                            "'deduplicate' would drop updates, and the cube's 'source.key' already counts each key once; remove it");
        }
        if (input.equals(output)
                || tableTopics().contains(input)
                || tableTopics().contains(output)) {
            throw root.get(input.equals(output) ? "output" : "tables")
                    .error("the raw topic, the output and the tables must be different topics");
        }
    }

    /** Reads the file for a raw topic. The cube file that it names is found beside it. */
    public static PrepareConfig read(Path file, String input) {
        try {
            return new PrepareConfig(
                    YamlValue.readFile(file, KIND),
                    file.toString(),
                    input,
                    cube -> CubeFile.read(file.resolveSibling(cube)));
        } catch (InvalidPathException e) {
            throw CubeforestException.invalid(file + ": 'cube' is not a path");
        }
    }

    private static Duration window(YamlValue window) {
        Matcher parts = WINDOW.matcher(window.text());
        if (!parts.matches()) {
            throw window.error("'window' is a duration such as 30m, 24h or 7d, not '" + window.text() + "'");
        }
        return Duration.of(Long.parseLong(parts.group(1)), requireNonNull(UNITS.get(parts.group(2))));
    }

    /** Returns the fields that no table fills. A misspelt name would leave a level null, so it is refused. */
    private static Fields unsupplied(List<YamlValue> entries, List<LookupTable> tables, Fields all) {
        BitSet supplied = new BitSet();
        BitSet joinedOn = new BitSet();
        for (int i = 0; i < tables.size(); i++) {
            LookupTable table = tables.get(i);
            YamlValue written = entries.get(i).get("fields");
            table.on().forEach(name -> joinedOn.set(all.indexOf(name)));
            for (String name : table.supplied()) {
                int field = all.indexOf(name);
                if (field < 0) {
                    throw written.error("table '%s' supplies '%s', which neither the cube nor a join reads; %s"
                            .formatted(
                                    table.topic(),
                                    name,
                                    Names.hint(
                                            name,
                                            all.list().stream().map(Field::name).toList())));
                }
                if (supplied.get(field)) {
                    throw written.error("'" + name + "' is supplied twice; keep one");
                }
                if (joinedOn.get(field)) {
                    throw written.error("'" + name + "' is joined on before it is supplied; list its table earlier");
                }
                supplied.set(field);
            }
        }
        return Fields.of(IntStream.range(0, all.size())
                .filter(field -> !supplied.get(field))
                .mapToObj(all::get)
                .toList());
    }

    public String input() {
        return input;
    }

    public String output() {
        return output;
    }

    List<String> tableTopics() {
        return tables.stream().map(LookupTable::topic).distinct().toList();
    }
}
