package io.cubeforest.service.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A paragraph of {@code conversations.txt}: a title, and messages, with PostgreSQL's replies indented among them. */
record Conversation(String title, List<String> lines) {
    private static final String REPLY = "    ";

    static List<Conversation> all() throws IOException {
        return paragraphs("conversations.txt").stream()
                .map(paragraph -> paragraph.lines().toList())
                .map(lines -> new Conversation(lines.get(0).substring("# ".length()), lines.subList(1, lines.size())))
                .toList();
    }

    /** Returns the paragraphs of one of this package's files, but for the first, which says what the file is. */
    static List<String> paragraphs(String file) throws IOException {
        String text = Resources.toString(Resources.getResource(Conversation.class, file), UTF_8);
        return Arrays.stream(text.strip().split("\\R\\R")).skip(1).toList();
    }

    List<String> messages() {
        return lines.stream().filter(line -> !line.startsWith(REPLY)).toList();
    }

    /** Returns the lines as they are with this server's replies. */
    List<String> holdWith(int port) throws IOException {
        List<String> held = new ArrayList<>();
        try (RawClient client = RawClient.open(port)) {
            for (String message : messages()) {
                client.send(RawClient.message(message));
                held.add(message);
                if (message.startsWith("Query") || message.equals("Sync")) {
                    // It is left open whether an error is found before or after the columns are told.
                    held.add(REPLY + client.untilReady().replaceFirst("Columns [^;]*; ERROR", "ERROR"));
                }
            }
            held.addAll(client.finish());
        }
        return held;
    }

    @Override
    public String toString() {
        return title;
    }
}
