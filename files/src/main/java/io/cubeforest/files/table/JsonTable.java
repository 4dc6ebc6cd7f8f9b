package io.cubeforest.files.table;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.input.BoundedReader;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.RowBoundaryException;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import io.cubeforest.formats.event.ValueSink;
import io.cubeforest.formats.json.JsonEvent;
import io.cubeforest.formats.json.JsonEventReader;
import io.cubeforest.formats.json.JsonText;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringWriter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** JSON objects: one a line, in an array, or one after another. */
record JsonTable(FileContent content, boolean onePerLine) implements NestedTable {
    private static final int ROWS_SEARCHED_FOR_KEYS = 10_000;
    private static final int KEYS_MAX = 10_000;

    static JsonTable of(FileContent content) throws IOException {
        List<String> first = content.head()
                .lines()
                .filter(JsonTable::holdsValue)
                .limit(3)
                .map(String::stripTrailing)
                .toList();
        // The first line may be the one that is cut off.
        boolean onePerLine = !first.isEmpty()
                && first.get(0).matches("\\s*\\{.*[^\\[{]")
                && first.stream().anyMatch(line -> line.startsWith("{") && (line.endsWith("}") || line.endsWith("},")));
        return new JsonTable(content, onePerLine);
    }

    private static boolean holdsValue(String line) {
        return !line.isBlank() && !line.stripLeading().startsWith("//");
    }

    @Override
    public List<String> columns() throws IOException {
        return outline().stream().filter(name -> !name.contains(Outline.LIST)).toList();
    }

    @Override
    public List<String> outline() throws IOException {
        Set<String> names = new LinkedHashSet<>();
        try (Pass rows = rows(Fields.of(List.of()), bytes -> {})) {
            for (int row = 0; row < ROWS_SEARCHED_FOR_KEYS && names.size() < KEYS_MAX && rows.next(); row++) {
                try {
                    names.addAll(rows.event().outline());
                } catch (BadEventException expected) {
                    // It is reported as a bad row when the rows are read.
                }
            }
        }
        return Outline.withoutMixed(names);
    }

    @Override
    public boolean isInLines() {
        return onePerLine;
    }

    @Override
    public Pass rows(Fields fields, LongConsumer progress) throws IOException {
        BoundedReader text = new BoundedReader(content.openText(progress));
        return onePerLine ? new Lines(fields, text) : new Values(fields, text);
    }

    /** Each piece of JSON is read as a topic's record is, and each of its events is a row. */
    abstract class Pass implements Cursor {
        final BoundedReader source;
        private final JsonEventReader reader;
        private final ValueSink sink;
        private List<JsonEvent> events = List.of();
        private int position;
        private @Nullable BadEventException fault;
        String piece = "";
        long line;

        Pass(Fields fields, BoundedReader source) {
            this.source = source;
            this.reader = new JsonEventReader(fields);
            this.sink = new ValueSink(fields);
        }

        /** Moves to the next piece. */
        abstract boolean advance() throws IOException;

        @Override
        public boolean next() throws IOException {
            fault = null;
            position++;
            try {
                while (position >= events.size()) {
                    if (!advance()) {
                        return false;
                    }
                    position = 0;
                    events = List.of();
                    events = JsonEvent.split(piece);
                }
            } catch (BadEventException e) {
                fault = new BadEventException(e.getMessage() + ": " + Fields.quote(piece));
            } catch (RowBoundaryException e) {
                throw CubeforestException.invalid(place(line) + ": " + e.getMessage());
            } catch (JsonProcessingException e) {
                long at = e.getLocation() == null ? line : e.getLocation().getLineNr();
                throw CubeforestException.invalid(place(at) + ": " + JsonText.reason(e));
            }
            return true;
        }

        JsonEvent event() {
            if (fault != null) {
                throw fault;
            }
            return events.get(position);
        }

        @Override
        public long line() {
            return line;
        }

        @Override
        public void read(@Nullable Object[] values) {
            give(sink.into(values));
        }

        @Override
        public void give(FieldSink target) {
            reader.read(event(), target);
        }

        @Override
        public String text() {
            return events.size() > 1 ? event().toString() : piece;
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
                    piece = text.endsWith("},") ? text.substring(0, text.length() - 1) : text;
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
            this.parser = JsonText.FACTORY.createParser(source);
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
            try (JsonGenerator generator = JsonText.FACTORY.createGenerator(copy)) {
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
            piece = copy.toString();
            return true;
        }
    }
}
