package io.cubeforest.cube;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.snakeyaml.engine.v2.api.LoadSettings;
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

/** A value in a cube file that knows its line, so that every complaint can point at it. */
record Setting(String origin, String key, Node node) {
    static Setting parse(String yaml, String origin) {
        try {
            return new Compose(LoadSettings.builder().build())
                    .composeString(yaml)
                    .map(root -> new Setting(origin, "the cube file", root))
                    .orElseThrow(() -> CubeforestException.invalid(origin + ": the cube file is empty"));
        } catch (MarkedYamlEngineException e) {
            throw at(origin, e.getProblemMark(), "not valid YAML: " + e.getProblem());
        } catch (YamlEngineException e) {
            throw CubeforestException.invalid(origin + ": not valid YAML: " + e.getMessage());
        } catch (StackOverflowError e) {
            throw CubeforestException.invalid(origin + ": nested too deeply to be a cube file");
        }
    }

    private static CubeforestException at(String origin, Optional<Mark> mark, String message) {
        return CubeforestException.invalid(
                origin + mark.map(m -> ", line " + (m.getLine() + 1)).orElse("") + ": " + message);
    }

    CubeforestException error(String message) {
        return at(origin, node.getStartMark(), message);
    }

    /** Runs a look-up, and gives its failure this setting's line. */
    <T> T locate(Supplier<T> lookUp) {
        try {
            return lookUp.get();
        } catch (CubeforestException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    boolean isScalar() {
        return node instanceof ScalarNode;
    }

    String text() {
        if (node instanceof ScalarNode scalar && !scalar.getValue().isBlank()) {
            return scalar.getValue();
        }
        throw error("'" + key + "' needs a single value");
    }

    String oneOf(List<String> valid) {
        if (!valid.contains(text())) {
            throw error("'%s' cannot be '%s'; %s".formatted(key, text(), Names.hint(text(), valid)));
        }
        return text();
    }

    long number(long min, long max) {
        if (text().matches("\\d{1,18}") && Long.parseLong(text()) >= min && Long.parseLong(text()) <= max) {
            return Long.parseLong(text());
        }
        throw error("'%s' must be a whole number from %d to %d, not '%s'".formatted(key, min, max, text()));
    }

    boolean flag(String name) {
        return find(name)
                .filter(value -> value.oneOf(List.of("true", "false")).equals("true"))
                .isPresent();
    }

    List<Setting> items() {
        if (!(node instanceof SequenceNode sequence)) {
            throw error("'" + key + "' must be a list, such as [a, b]");
        }
        return sequence.getValue().stream()
                .map(item -> new Setting(origin, key, item))
                .toList();
    }

    List<Setting> items(String name) {
        return find(name).map(Setting::items).orElse(List.of());
    }

    List<Setting> someItems() {
        if (items().isEmpty()) {
            throw error("'" + key + "' must not be empty");
        }
        return items();
    }

    void allowOnly(String... names) {
        Set<String> seen = new HashSet<>();
        for (NodeTuple entry : entries()) {
            Setting name = new Setting(origin, key, entry.getKeyNode());
            if (!List.of(names).contains(name.text())) {
                throw name.error(
                        "unknown key '%s'; %s".formatted(name.text(), Names.hint(name.text(), List.of(names))));
            }
            if (!seen.add(name.text())) {
                throw name.error("'" + name.text() + "' is given twice; keep one");
            }
        }
    }

    Optional<Setting> find(String name) {
        return entries().stream()
                .filter(entry -> entry.getKeyNode() instanceof ScalarNode scalar
                        && scalar.getValue().equals(name))
                .findFirst()
                .map(entry -> new Setting(origin, name, entry.getValueNode()));
    }

    Setting get(String name) {
        return find(name).orElseThrow(() -> error("'" + name + "' is missing"));
    }

    /** Returns the name of a level or measure, which may be written alone or as a mapping with a name. */
    String name() {
        Setting name = isScalar() ? this : get("name");
        if (!name.text().matches("[^/+\\p{Cc}]{1,100}")
                || !name.text().equals(name.text().strip())) {
            throw name.error("a name has at most 100 characters, with no '/' or '+' and no space at either end; "
                    + "choose a plain one and put '" + name.text() + "' under 'field'");
        }
        return name.text();
    }

    /** Treats a name that stands alone as a mapping with no other keys. */
    Setting asMapping() {
        if (!isScalar()) {
            return this;
        }
        return new Setting(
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
