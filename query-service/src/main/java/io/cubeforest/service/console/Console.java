package io.cubeforest.service.console;

import com.google.common.hash.Hashing;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The console's files. They hold no data, which the page gets from the HTTP API like any other client. */
public final class Console {
    private static final String PREFIX = "/console/";
    private static final String UPLOT = "uplot/";
    private static final String UPLOT_RESOURCES = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Pattern FILE = Pattern.compile("(?:[a-z]+/)?[A-Za-z]+(?:\\.[a-z]+)?\\.(js|css|svg)");
    private static final Map<String, String> TYPES =
            Map.of("js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");
    // Trusted types, with no policy to make any, leave the page no way to turn text into markup or script.
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'; trusted-types 'none'";

    private Console() {}

    public static boolean serves(String path) {
        return path.equals("/") || path.startsWith(PREFIX);
    }

    public static void addTo(JavalinConfig config) {
        config.routes.get("/", context -> send(context, "index.html", "text/html"));
        config.routes.get(PREFIX + "<file>", Console::file);
    }

    private static void file(Context context) throws IOException {
        String name = context.pathParam("file");
        Matcher file = FILE.matcher(name);
        if (file.matches()) {
            String resource = name.startsWith(UPLOT) ? UPLOT_RESOURCES + name.substring(UPLOT.length()) : name;
            send(context, resource, TYPES.getOrDefault(file.group(1), "text/plain"));
        } else {
            missing(context);
        }
    }

    private static void send(Context context, String resource, String type) throws IOException {
        try (InputStream in = Console.class.getResourceAsStream(resource)) {
            if (in == null) {
                missing(context);
                return;
            }
            byte[] bytes = in.readAllBytes();

            // A browser asks each time whether its copy still holds, so an upgrade never mixes old and new files.
            context.header("Cache-Control", "no-cache")
                    .header(
                            "ETag",
                            "\"%x\"".formatted(Hashing.crc32().hashBytes(bytes).padToLong()))
                    .header("Content-Security-Policy", POLICY)
                    .header("Referrer-Policy", "no-referrer")
                    .contentType(type + "; charset=utf-8")
                    .result(bytes);
        }
    }

    private static void missing(Context context) {
        context.status(HttpStatus.NOT_FOUND).result("the console has no such file\n");
    }
}
