package io.cubeforest.service.security;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.http.HttpStatus;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether an HTTP request is served. Without a token, the danger is a web page that the operator has open: it
 * can send requests to loopback, and read the answers too if it points its own host name there.
 */
public final class HttpAuthFilter {
    private static final Pattern LOOPBACK = Pattern.compile(
            "([a-z0-9-]+\\.)?localhost\\.?|127(\\.\\d{1,3}){3}|\\[(::|(0:){7})1]", Pattern.CASE_INSENSITIVE);

    private static final Pattern JSON = Pattern.compile("application/json\\s*(;.*)?", Pattern.CASE_INSENSITIVE);

    private final @Nullable Tokens tokens;
    private final @Nullable String ownHost;

    /** With {@code ownHost}, a server without tokens answers only under that name and those of loopback. */
    HttpAuthFilter(@Nullable Tokens tokens, @Nullable String ownHost) {
        this.tokens = tokens;
        this.ownHost = ownHost;
    }

    /** Answers a request that is refused, so that no later handler runs. A public one asks for no data. */
    public void check(Context context, boolean isPublic) {
        if (tokens != null) {
            if (!isPublic) {
                tokens.refusal(context.header(Header.AUTHORIZATION)).ifPresent(reason -> {
                    context.header(Header.WWW_AUTHENTICATE, "Bearer");
                    refuse(context, HttpStatus.UNAUTHORIZED, "unauthenticated", reason);
                });
            }
        } else if (!isOwn(context.req().getServerName())) {
            refuse(
                    context,
                    HttpStatus.FORBIDDEN,
                    "forbidden",
                    "without a token this server answers only as localhost; behind a proxy, give it a token or --allow-anonymous");
        } else if (!isPublic && isCrossOrigin(context)) {
            refuse(context, HttpStatus.FORBIDDEN, "forbidden", "this server does not answer pages from other origins");
        }
    }

    private boolean isOwn(String host) {
        return ownHost == null
                || ownHost.equalsIgnoreCase(host)
                || LOOPBACK.matcher(host).matches();
    }

    private boolean isCrossOrigin(Context context) {
        // The browser's own verdict holds even where a proxy has rewritten Host.
        String site = context.header("Sec-Fetch-Site");
        if (site != null) {
            return !site.equals("same-origin") && !site.equals("none");
        }
        // Browsers give no verdict over plain HTTP, where a proxy's Host need not match Origin. But they send JSON to
        // another origin only after a preflight request, and this server grants none.
        if (ownHost == null
                && JSON.matcher(String.valueOf(context.header(Header.CONTENT_TYPE)))
                        .matches()) {
            return false;
        }
        String origin = context.header(Header.ORIGIN);
        return origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(context.header(Header.HOST));
    }

    private static void refuse(Context context, HttpStatus status, String kind, String reason) {
        context.status(status)
                .contentType("application/json")
                .result(JsonNodeFactory.instance
                                .objectNode()
                                .put("error", reason)
                                .put("kind", kind) + "\n")
                .skipRemainingHandlers();
    }
}
