package io.cubeforest.service.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.service.TestServer;
import io.cubeforest.service.postgres.message.MessageBuffer;
import io.cubeforest.service.types.SqlType;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A client that sends what drivers never would, and shows each reply as a few words. */
final class RawClient implements AutoCloseable {
    private final Socket socket;
    private final DataInputStream in;

    RawClient(int port) throws IOException {
        this.socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout((int) TestServer.PATIENCE.toMillis());
        this.in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    }

    /** Connects, and waits until the server is ready. */
    static RawClient open(int port) throws IOException {
        RawClient client = new RawClient(port);
        client.send(startup(3 << 16, "user", Shop.USER, "database", Shop.DATABASE));
        assertThat(client.untilReady()).endsWith("Ready I");
        return client;
    }

    static byte[] startup(int version, String... parameters) {
        MessageBuffer out = new MessageBuffer().begin('?').int32(version);
        Arrays.stream(parameters).forEach(out::string);
        out.int8(0).end();
        byte[] typed = out.drain();
        return Arrays.copyOfRange(typed, 1, typed.length);
    }

    /**
     * Encodes a message from its name and its fields, which stand between {@code " | "}. A list has commas, a name or a
     * list that is empty is {@code -}, and a binary value is {@code x} and its hexadecimal digits.
     */
    static byte[] message(String line) {
        String[] parts = line.split(" ", 2);
        List<String> fields = Arrays.stream(parts[parts.length - 1].split(" \\| ", -1))
                .map(field -> field.equals("-") ? "" : field)
                .toList();
        MessageBuffer out = new MessageBuffer();
        switch (parts[0]) {
            case "Query" -> out.begin('Q').string(fields.get(0));
            case "Parse" -> {
                List<String> types = list(fields, 2);
                out.begin('P').string(fields.get(0)).string(fields.get(1)).int16(types.size());
                types.forEach(type ->
                        out.int32(SqlType.valueOf(type.toUpperCase(Locale.ROOT)).oid()));
            }
            case "Bind" ->
                bind(out.begin('B').string(fields.get(0)).string(fields.get(1)), list(fields, 2), list(fields, 3));
            case "Describe", "Close" ->
                out.begin(line.charAt(0)).text(fields.get(0)).string(fields.get(1));
            case "Execute" ->
                out.begin('E').string(fields.get(0)).int32(fields.size() > 1 ? Integer.parseInt(fields.get(1)) : 0);
            case "Flush" -> out.begin('H');
            case "Sync" -> out.begin('S');
            default -> throw new IllegalArgumentException(line);
        }
        out.end();
        return out.drain();
    }

    void send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    /** Sends messages, of which the last is a Query or a Sync, and returns the replies. */
    String ask(String... messages) throws IOException {
        for (String line : messages) {
            send(message(line));
        }
        return untilReady();
    }

    /** Returns the replies up to ReadyForQuery, or to the end of the connection. */
    String untilReady() throws IOException {
        StringJoiner replies = new StringJoiner("; ");
        String reply;
        do {
            reply = next();
            replies.add(reply);
        } while (!reply.startsWith("Ready") && !reply.equals("End"));
        return replies.toString();
    }

    /** Sends nothing more, and returns all replies. */
    List<String> finish() throws IOException {
        socket.shutdownOutput();
        List<String> replies = new ArrayList<>();
        for (String reply = next(); !reply.equals("End"); reply = next()) {
            replies.add(reply);
        }
        return replies;
    }

    int readByte() throws IOException {
        return in.read();
    }

    String next() throws IOException {
        int type;
        try {
            type = in.read();
        } catch (java.net.SocketException reset) {
            return "End"; // The server closed with some of our bytes unread.
        }
        return type < 0 ? "End" : show(type, ByteBuffer.wrap(in.readNBytes(in.readInt() - Integer.BYTES)));
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private static void bind(MessageBuffer out, List<String> values, List<String> resultFormats) {
        out.int16(values.size());
        values.forEach(value -> out.int16(value.startsWith("x") ? 1 : 0));
        out.int16(values.size());
        for (String value : values) {
            byte[] bytes = value.startsWith("x") ? HexFormat.of().parseHex(value.substring(1)) : value.getBytes(UTF_8);
            out.int32(value.equals("null") ? -1 : bytes.length);
            for (int i = 0; i < bytes.length && !value.equals("null"); i++) {
                out.int8(bytes[i]);
            }
        }
        out.int16(resultFormats.size());
        resultFormats.forEach(format -> out.int16(Integer.parseInt(format)));
    }

    private static List<String> list(List<String> fields, int index) {
        return index >= fields.size() || fields.get(index).isEmpty()
                ? List.of()
                : List.of(fields.get(index).split(",", -1));
    }

    private static String show(int type, ByteBuffer body) {
        return switch (type) {
            case '1' -> "Parsed";
            case '2' -> "Bound";
            case '3' -> "Closed";
            case 'n' -> "NoData";
            case 's' -> "Suspended";
            case 'I' -> "Empty";
            case 'C' -> string(body);
            case 'Z' -> "Ready " + (char) body.get();
            case 'S' -> string(body) + "=" + string(body);
            case 'E', 'N' -> report(body);
            case 't' -> "Parameters " + each(body, () -> typeName(body.getInt()));
            case 'T' -> "Columns " + each(body, () -> column(body));
            case 'D' -> each(body, () -> value(body, body.getInt()));
            default -> ((char) type + " " + value(body, body.remaining())).strip();
        };
    }

    private static String each(ByteBuffer body, Supplier<String> item) {
        return Stream.generate(item).limit(body.getChar()).collect(Collectors.joining(", ", "(", ")"));
    }

    private static String column(ByteBuffer body) {
        String name = string(body);
        body.getInt();
        int number = body.getShort();
        String type = typeName(body.getInt());
        body.getShort();
        body.getInt();
        return name + " " + type + (number == 0 ? "" : " #" + number) + (body.getShort() == 1 ? " binary" : "");
    }

    /** Shows the severity, the code and the position. */
    private static String report(ByteBuffer body) {
        StringJoiner shown = new StringJoiner(" ");
        for (String field = string(body); !field.isEmpty(); field = string(body)) {
            if ("SCP".indexOf(field.charAt(0)) >= 0) {
                shown.add((field.startsWith("P") ? "at " : "") + field.substring(1));
            }
        }
        return shown.toString();
    }

    private static String value(ByteBuffer body, int length) {
        if (length < 0) {
            return "null";
        }
        byte[] bytes = new byte[length];
        body.get(bytes);
        String text = new String(bytes, UTF_8);
        return text.matches("[^\\x00-\\x08\\x0b-\\x1f\\uFFFD]*")
                ? text.replace("\n", "⏎").replace("\t", "→")
                : "x" + HexFormat.of().formatHex(bytes);
    }

    private static String typeName(int oid) {
        return SqlType.ofOid(oid).map(SqlType::typeName).orElse("oid " + oid);
    }

    private static String string(ByteBuffer body) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        for (byte next = body.get(); next != 0; next = body.get()) {
            text.write(next);
        }
        return text.toString(UTF_8);
    }
}
