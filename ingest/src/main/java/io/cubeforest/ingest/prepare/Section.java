package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * A mapping in a YAML file, whose complaints name their line.
 *
 * @param within the keys that lead here, as the end of a message's place
 */
record Section(String origin, String within, Node node, Map<String, NodeTuple> entries) {
    static Section parse(String yaml, String origin) {
        try {
            Node root = new Compose(LoadSettings.builder().build())
                    .composeString(yaml)
                    .orElseThrow(() -> CubeforestException.invalid(origin + ": expected keys with values"));
            return of(origin, "", root);
        } catch (MarkedYamlEngineException e) {
            throw at(origin, e.getProblemMark(), "", "not valid YAML: " + e.getProblem());
        } catch (YamlEngineException | StackOverflowError e) {
            throw CubeforestException.invalid(origin + ": not valid YAML");
        }
    }

    private static Section of(String origin, String within, Node node) {
        if (!(node instanceof MappingNode mapping)) {
            throw at(origin, node.getStartMark(), within, "expected keys with values");
        }
        Map<String, NodeTuple> entries = new LinkedHashMap<>();
        for (NodeTuple entry : mapping.getValue()) {
            Optional<Mark> mark = entry.getKeyNode().getStartMark();
            if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                throw at(origin, mark, within, "a key must be a single word");
            }
            if (entries.put(key.getValue(), entry) != null) {
                throw at(origin, mark, within, "'" + key.getValue() + "' is given twice; keep one");
            }
        }
        return new Section(origin, within, node, entries);
    }

    private static CubeforestException at(String origin, Optional<Mark> mark, String within, String message) {
        String line = mark.map(start -> ", line " + (start.getLine() + 1)).orElse("");
        return CubeforestException.invalid(origin + line + within + ": " + message);
    }

    /** Returns a complaint at a key's line, or at the start of the mapping if it lacks the key. */
    CubeforestException error(String key, String message) {
        NodeTuple entry = entries.get(key);
        return at(origin, (entry == null ? node : entry.getKeyNode()).getStartMark(), within, message);
    }

    Section allowOnly(String... keys) {
        for (String key : entries.keySet()) {
            if (!List.of(keys).contains(key)) {
                throw error(key, "unknown key '%s'; %s".formatted(key, Names.hint(key, List.of(keys))));
            }
        }
        return this;
    }

    boolean has(String key) {
        return entries.containsKey(key);
    }

    Section section(String key) {
        return of(origin, within + ", in " + key, value(key));
    }

    /** Returns the mappings in a list. A name that stands alone there is short for {@code {name: it}}. */
    List<Section> sections(String key) {
        List<Section> sections = new ArrayList<>();
        for (Node item : items(key)) {
            String entry = "%s, in entry %d of %s".formatted(within, sections.size() + 1, key);
            sections.add(
                    item instanceof ScalarNode
                            ? new Section(origin, entry, item, Map.of("name", new NodeTuple(item, item)))
                            : of(origin, entry, item));
        }
        return sections;
    }

    String text(String key) {
        return text(key, value(key));
    }

    /** Returns one value or a list of them. */
    List<String> texts(String key) {
        return items(key).stream().map(item -> text(key, item)).toList();
    }

    private Node value(String key) {
        NodeTuple entry = entries.get(key);
        if (entry == null) {
            throw error(key, "'" + key + "' is missing");
        }
        return entry.getValueNode();
    }

    private List<Node> items(String key) {
        Node value = value(key);
        List<Node> items = value instanceof SequenceNode list ? list.getValue() : List.of(value);
        if (items.isEmpty() || value.getTag().equals(Tag.NULL)) {
            throw error(key, "'" + key + "' is missing");
        }
        return items;
    }

    private String text(String key, Node value) {
        if (value.getTag().equals(Tag.NULL)) {
            throw error(key, "'" + key + "' is empty");
        }
        if (!(value instanceof ScalarNode scalar) || scalar.getValue().isBlank()) {
            throw error(key, "'" + key + "' needs a single value");
        }
        return scalar.getValue();
    }
}
