package io.cubeforest.internal.text;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.YamlUnicodeReader;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/** A value in a YAML file that knows its line, so that every complaint can point at it. */
public record YamlValue(String origin, String key, Node node) {
    private static final int BYTES_MAX = 1 << 20;

    /** Returns the text of a file of at most 1 MiB, in UTF-8 or in UTF-16 with a byte-order mark. */
    public static String readFile(Path file, String kind) {
        StringWriter yaml = new StringWriter();
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(BYTES_MAX + 1);
            if (bytes.length > BYTES_MAX) {
                throw CubeforestException.invalid(file + " is over 1 MiB, too large to be a " + kind);
            }
            new YamlUnicodeReader(new ByteArrayInputStream(bytes)).transferTo(yaml);
            return yaml.toString();
        } catch (NoSuchFileException e) {
            throw CubeforestException.invalid("there is no " + kind + " " + file);
        } catch (CharacterCodingException e) {
            throw CubeforestException.invalid(file + " is not in UTF-8; save it in that encoding");
        } catch (IOException e) {
            throw CubeforestException.invalid("cannot read the " + kind + " " + file + ": " + e.getMessage());
        }
    }

    /** Parses a document. Messages call it {@code origin}, and its {@code kind} is words such as "cube file". */
    public static YamlValue parse(String yaml, String origin, String kind) {
        try {
            return new Compose(LoadSettings.builder().build())
                    .composeString(yaml)
                    .map(root -> new YamlValue(origin, "the " + kind, root))
                    .orElseThrow(() -> CubeforestException.invalid(origin + ": the " + kind + " is empty"));
        } catch (MarkedYamlEngineException e) {
            throw at(origin, e.getProblemMark(), "not valid YAML: " + e.getProblem());
        } catch (YamlEngineException e) {
            throw CubeforestException.invalid(origin + ": not valid YAML: " + e.getMessage());
        } catch (StackOverflowError e) {
            throw CubeforestException.invalid(origin + ": nested too deeply to be a " + kind);
        }
    }

    private static CubeforestException at(String origin, Optional<Mark> mark, String message) {
        return CubeforestException.invalid(
                origin + mark.map(m -> ", line " + (m.getLine() + 1)).orElse("") + ": " + message);
    }

    public CubeforestException error(String message) {
        return at(origin, node.getStartMark(), message);
    }

    /** Runs a look-up, and gives its failure this setting's line. */
    public <T> T locate(Supplier<T> lookUp) {
        try {
            return lookUp.get();
        } catch (CubeforestException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    public boolean isScalar() {
        return node instanceof ScalarNode;
    }

    public String text() {
        if (node instanceof ScalarNode scalar && !scalar.getValue().isBlank()) {
            return scalar.getValue();
        }
        throw error("'" + key + "' needs a single value");
    }

    /** Like {@link #text}, where blank text is a value too. */
    public String anyText() {
        return node instanceof ScalarNode scalar ? scalar.getValue() : text();
    }

    public String oneOf(List<String> valid) {
        if (!valid.contains(text())) {
            throw error("'%s' cannot be '%s'; %s".formatted(key, text(), Names.hint(text(), valid)));
        }
        return text();
    }

    public long number(long min, long max) {
        if (text().matches("\\d{1,18}") && Long.parseLong(text()) >= min && Long.parseLong(text()) <= max) {
            return Long.parseLong(text());
        }
        throw error("'%s' must be a whole number from %d to %d, not '%s'".formatted(key, min, max, text()));
    }

    public boolean flag(String name) {
        return find(name)
                .filter(value -> value.oneOf(List.of("true", "false")).equals("true"))
                .isPresent();
    }

    public List<YamlValue> items() {
        if (!(node instanceof SequenceNode sequence)) {
            throw error("'" + key + "' must be a list, such as [a, b]");
        }
        return sequence.getValue().stream()
                .map(item -> new YamlValue(origin, key, item))
                .toList();
    }

    public List<YamlValue> items(String name) {
        return find(name).map(YamlValue::items).orElse(List.of());
    }

    public List<YamlValue> someItems() {
        if (items().isEmpty()) {
            throw error("'" + key + "' must not be empty");
        }
        return items();
    }

    /** Returns the items of a list, or a value that stands in place of a list of one. */
    public List<YamlValue> oneOrMore() {
        return node instanceof SequenceNode ? someItems() : List.of(notNull());
    }

    public List<String> texts() {
        return oneOrMore().stream().map(item -> item.notNull().text()).toList();
    }

    /** Refuses {@code null} and {@code ~}, which {@link #text} takes for names. */
    public YamlValue notNull() {
        if (node.getTag().equals(Tag.NULL)) {
            throw error("'" + key + "' is empty");
        }
        return this;
    }

    public void allowOnly(String... names) {
        Set<String> seen = new HashSet<>();
        for (NodeTuple entry : entries()) {
            YamlValue name = new YamlValue(origin, key, entry.getKeyNode());
            if (!List.of(names).contains(name.text())) {
                throw name.error(
                        "unknown key '%s'; %s".formatted(name.text(), Names.hint(name.text(), List.of(names))));
            }
            if (!seen.add(name.text())) {
                throw name.error("'" + name.text() + "' is given twice; keep one");
            }
        }
    }

    public Optional<YamlValue> find(String name) {
        return entries().stream()
                .filter(entry -> entry.getKeyNode() instanceof ScalarNode scalar
                        && scalar.getValue().equals(name))
                .findFirst()
                .map(entry -> new YamlValue(origin, name, entry.getValueNode()));
    }

    public YamlValue get(String name) {
        return find(name).orElseThrow(() -> error("'" + name + "' is missing"));
    }

    /** Returns the name of a level or measure, which may be written alone or as a mapping with a name. */
    public String name() {
        YamlValue name = isScalar() ? this : get("name");
        if (!name.text().matches("[^/+\\p{Cc}]{1,100}")
                || !name.text().equals(name.text().strip())) {
            throw name.error("a name has at most 100 characters, with no '/' or '+' and no space at either end; "
                    + "choose a plain one and put '" + name.text() + "' under 'field'");
        }
        return name.text();
    }

    /** Treats a name that stands alone as a mapping with no other keys. */
    public YamlValue asMapping() {
        if (!isScalar()) {
            return this;
        }
        return new YamlValue(
                origin,
                key,
                new MappingNode(
                        node.getTag(),
                        true,
                        new ArrayList<>(),
                        FlowStyle.FLOW,
                        node.getStartMark(),
                        node.getEndMark()));
    }

    private List<NodeTuple> entries() {
        if (!(node instanceof MappingNode mapping)) {
            throw error("expected keys with values in " + key + ", such as 'name: sales'");
        }
        return mapping.getValue();
    }
}
