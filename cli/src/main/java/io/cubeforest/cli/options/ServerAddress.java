package io.cubeforest.cli.options;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.grpc.Status;
import java.security.GeneralSecurityException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The value of {@code --server}, and what to tell a user when a call to it fails. */
public record ServerAddress(String address) {
    private static final Pattern ADDRESS = Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:.]+]):(\\d{1,5})");
    private static final int PORT_MAX = 65_535;

    public ServerAddress {
        Matcher parts = ADDRESS.matcher(address);
        if (!parts.matches() || Integer.parseInt(parts.group(1)) > PORT_MAX) {
            throw CubeforestException.invalid(
                    "--server takes HOST:PORT, with the gRPC port of 'serve', not '" + address + "'");
        }
    }

    public CubeforestException failure(Status status) {
        Throwable cause = status.getCause();
        String reason = String.valueOf(status.getDescription());
        if (cause != null || reason.startsWith("Network closed")) {
            return unreachable(cause);
        }
        return switch (status.getCode()) {
            case INVALID_ARGUMENT -> new CubeforestException(Kind.INVALID, reason);
            case UNAUTHENTICATED ->
                new CubeforestException(
                        Kind.INVALID,
                        "%s: %s; it comes from CUBEFOREST_TOKEN or --token-file".formatted(address, reason));
            case UNIMPLEMENTED -> new CubeforestException(Kind.UNSUPPORTED, reason);
            case RESOURCE_EXHAUSTED -> new CubeforestException(Kind.LIMIT, reason);
            default -> new CubeforestException(Kind.IO, "%s: %s: %s".formatted(address, status.getCode(), reason));
        };
    }

    private CubeforestException unreachable(@Nullable Throwable cause) {
        String detail = cause == null ? "it closed the connection" : cause.getMessage();
        String advice =
                "check that 'serve' is running, that this is its gRPC port, and whether it needs --tls or --tls-ca";
        for (Throwable link = cause; link != null; link = link.getCause()) {
            if (link instanceof GeneralSecurityException) {
                detail = link.getMessage();
                advice = "its certificate must name this host, and come from an authority that Java or --tls-ca trusts";
            } else if (link.getClass().getSimpleName().equals("NotSslRecordException")) {
                detail = "it does not speak TLS";
                advice = "leave out --tls and --tls-ca, or give 'serve' a certificate";
            }
        }
        return new CubeforestException(
                Kind.UNAVAILABLE, "no answer from %s (%s); %s".formatted(address, detail, advice), cause);
    }
}
