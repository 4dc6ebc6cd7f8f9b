package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** A mapping in a YAML file, which knows its place so that every complaint can name it. */
record Section(String place, Map<?, ?> entries) {
    static Section parse(String yaml, String origin) {
        try {
            return of(origin, new Load(LoadSettings.builder().build()).loadFromString(yaml));
        } catch (MarkedYamlEngineException e) {
            String line = e.getProblemMark()
                    .map(mark -> ", line " + (mark.getLine() + 1))
                    .orElse("");
            throw CubeforestException.invalid(origin + line + ": not valid YAML: " + e.getProblem());
        } catch (YamlEngineException | StackOverflowError e) {
            throw CubeforestException.invalid(origin + ": not valid YAML");
        }
    }

    private static Section of(String place, @Nullable Object value) {
        if (value instanceof Map<?, ?> entries) {
            return new Section(place, entries);
        }
        throw CubeforestException.invalid(place + ": expected keys with values");
    }

    CubeforestException error(String message) {
        return CubeforestException.invalid(place + ": " + message);
    }

    Section allowOnly(String... keys) {
        for (Object key : entries.keySet()) {
            String name = String.valueOf(key);
            if (!List.of(keys).contains(name)) {
                throw error("unknown key '%s'; %s".formatted(name, Names.hint(name, List.of(keys))));
            }
        }
        return this;
    }

    boolean has(String key) {
        return entries.containsKey(key);
    }

    Section section(String key) {
        return of(place + ", in " + key, entries.get(key));
    }

    /** Returns the mappings in a list. A name that stands alone there is short for {@code {name: it}}. */
    List<Section> sections(String key) {
        List<?> items = items(key);
        return IntStream.range(0, items.size())
                .mapToObj(i -> of(
                        "%s, in entry %d of %s".formatted(place, i + 1, key),
                        items.get(i) instanceof String name ? Map.of("name", name) : items.get(i)))
                .toList();
    }

    String text(String key) {
        return text(key, entries.get(key));
    }

    /** Returns one value or a list of them. */
    List<String> texts(String key) {
        return items(key).stream().map(item -> text(key, item)).toList();
    }

    private List<?> items(String key) {
        Object value = entries.get(key);
        if (value == null || value.equals(List.of())) {
            throw error("'" + key + "' is missing");
        }
        return value instanceof List<?> items ? items : List.of(value);
    }

    private String text(String key, @Nullable Object value) {
        if (!has(key)) {
            throw error("'" + key + "' is missing");
        }
        if (value instanceof Collection
                || value instanceof Map
                || String.valueOf(value).isBlank()) {
            throw error("'" + key + "' needs a single value");
        }
        if (value == null) {
            throw error("'" + key + "' is empty");
        }
        return value.toString();
    }
}
