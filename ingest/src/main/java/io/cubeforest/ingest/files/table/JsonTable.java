package io.cubeforest.ingest.files.table;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.files.input.BoundedReader;
import io.cubeforest.ingest.files.input.Content;
import io.cubeforest.ingest.files.input.LostRowException;
import io.cubeforest.ingest.json.JsonEventReader;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** JSON objects: one a line, in an array, or one after another. */
final class JsonTable implements Table {
    private static final int ROWS_SEARCHED_FOR_KEYS = 10_000;
    private static final int KEYS_MAX = 10_000;
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    private final Content content;
    private final boolean onePerLine;

    private JsonTable(Content content, boolean onePerLine) {
        this.content = content;
        this.onePerLine = onePerLine;
    }

    static JsonTable of(Content content) throws IOException {
        List<String> first = content.head()
                .lines()
                .filter(JsonTable::holdsValue)
                .limit(3)
                .map(String::stripTrailing)
                .toList();
        // The first line may be the one that is cut off.
        boolean onePerLine = !first.isEmpty()
                && first.get(0).matches("\\s*\\{.+")
                && first.stream().anyMatch(line -> line.startsWith("{") && (line.endsWith("}") || line.endsWith("},")));
        return new JsonTable(content, onePerLine);
    }

    private static boolean holdsValue(String line) {
        return !line.isBlank() && !line.stripLeading().startsWith("//");
    }

    @Override
    public Content content() {
        return content;
    }

    @Override
    public List<String> columns() throws IOException {
        Map<String, Boolean> isPlain = new LinkedHashMap<>();
        try (Rows rows = rows(Fields.of(List.of()), bytes -> {})) {
            for (int row = 0; row < ROWS_SEARCHED_FOR_KEYS && rows.next(); row++) {
                try {
                    addKeys("", unwrapped(JSON.readTree(rows.text())), isPlain);
                } catch (JsonProcessingException expected) {
                    // It is reported as a bad row when the rows are read.
                }
            }
        }
        return isPlain.keySet().stream().filter(isPlain::get).toList();
    }

    /** Returns the row inside Kafka Connect's wrapper and Debezium's envelope. */
    private static JsonNode unwrapped(JsonNode value) {
        JsonNode payload =
                value.size() == 2 && value.has("schema") && value.has("payload") ? value.get("payload") : value;
        return payload.has("op") && payload.has("after") ? payload.get("after") : payload;
    }

    private static void addKeys(String prefix, JsonNode object, Map<String, Boolean> isPlain) {
        for (Map.Entry<String, JsonNode> entry : object.properties()) {
            if (isPlain.size() < KEYS_MAX && !entry.getValue().isNull()) {
                isPlain.merge(prefix + entry.getKey(), entry.getValue().isValueNode(), Boolean::logicalAnd);
                addKeys(prefix + entry.getKey() + ".", entry.getValue(), isPlain);
            }
        }
    }

    @Override
    public Rows rows(Fields fields, LongConsumer meter) throws IOException {
        BoundedReader text = new BoundedReader(content.openText(meter));
        return onePerLine ? new Lines(fields, text) : new Values(fields, text);
    }

    private static String reason(JsonProcessingException mistake) {
        String message = String.valueOf(mistake.getOriginalMessage());
        return message.startsWith("Unexpected end-of-input")
                ? "the JSON is cut off"
                : "not valid JSON: " + message.replaceFirst(": enable `.*", "");
    }

    private abstract class Pass implements Rows {
        final BoundedReader source;
        private final JsonEventReader reader;
        private final ValueSink sink;
        String row = "";
        long line;

        Pass(Fields fields, BoundedReader source) {
            this.source = source;
            this.reader = new JsonEventReader(fields);
            this.sink = new ValueSink(fields);
        }

        abstract boolean advance() throws IOException;

        @Override
        public boolean next() throws IOException {
            try {
                return advance();
            } catch (LostRowException e) {
                throw CubeforestException.invalid(place(line) + ": " + e.getMessage());
            } catch (JsonProcessingException e) {
                long at = e.getLocation() == null ? line : e.getLocation().getLineNr();
                throw CubeforestException.invalid(place(at) + ": " + reason(e));
            }
        }

        @Override
        public long line() {
            return line;
        }

        @Override
        public void read(@Nullable Object[] values) {
            try (JsonParser parser = JSON.createParser(row)) {
                if (parser.nextToken() == null) {
                    throw new BadEventException("the JSON is empty");
                }
                reader.read(parser, sink.into(values));
                if (parser.nextToken() != null) {
                    throw new BadEventException("the line goes on after its first JSON value");
                }
            } catch (JsonProcessingException e) {
                throw new BadEventException(reason(e) + ": " + Fields.quote(row));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public String text() {
            return row;
        }

        @Override
        public void close() throws IOException {
            source.close();
        }
    }

    /** JSON Lines, in which a malformed line is only a bad row. */
    private final class Lines extends Pass {
        private final BufferedReader lines;

        Lines(Fields fields, BoundedReader source) {
            super(fields, source);
            this.lines = new BufferedReader(source);
        }

        @Override
        boolean advance() throws IOException {
            while (true) {
                line++;
                source.startRow();
                String text = lines.readLine();
                if (text == null) {
                    return false;
                }
                if (holdsValue(text)) {
                    row = text.endsWith("},") ? text.substring(0, text.length() - 1) : text;
                    return true;
                }
            }
        }
    }

    /** Values that span lines, and the elements of arrays. */
    private final class Values extends Pass {
        private final JsonParser parser;

        Values(Fields fields, BoundedReader source) throws IOException {
            super(fields, source);
            this.parser = JSON.createParser(source);
        }

        @Override
        boolean advance() throws IOException {
            source.startRow();
            JsonToken token = parser.nextToken();
            while (token == JsonToken.END_ARRAY
                    || (token == JsonToken.START_ARRAY
                            && parser.getParsingContext().getParent().inRoot())) {
                token = parser.nextToken();
            }
            if (token == null) {
                return false;
            }
            line = parser.currentTokenLocation().getLineNr();
            StringWriter copy = new StringWriter();
            try (JsonGenerator generator = JSON.createGenerator(copy)) {
                for (int depth = 0; ; token = parser.nextToken()) {
                    // Copying a number's own text keeps it from passing through a double.
                    if (token.isNumeric()) {
                        generator.writeNumber(parser.getText());
                    } else {
                        generator.copyCurrentEvent(parser);
                    }
                    depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
                    if (depth == 0) {
                        break;
                    }
                }
            }
            row = copy.toString();
            return true;
        }
    }
}
