package io.cubeforest.service.security;

import io.cubeforest.client.Credentials;
import io.cubeforest.error.CubeforestException;
import io.grpc.InsecureServerCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A node's TLS and token settings, for what it serves and for the calls that it makes. Immutable. */
public final class Security {
    /** No TLS and no token, which suits loopback. */
    public static final Security NONE = new Security(null, null, Credentials.NONE, false);

    private final @Nullable Tokens tokens;
    private final @Nullable TlsIdentity identity;
    private final Credentials credentials;
    private final boolean anonymous;

    private Security(
            @Nullable Tokens tokens, @Nullable TlsIdentity identity, Credentials credentials, boolean anonymous) {
        this.tokens = tokens;
        this.identity = identity;
        this.credentials = credentials;
        this.anonymous = anonymous;
    }

    /** Demands one of these tokens of callers, and shows the first to others. */
    public Security withTokens(Tokens accepted) {
        return new Security(accepted, identity, credentials.withToken(accepted.first()), anonymous);
    }

    /** Serves over TLS. */
    public Security withIdentity(TlsIdentity own) {
        return new Security(tokens, own, credentials, anonymous);
    }

    /** Calls others over TLS, trusting the certificates in a PEM file, or without one the authorities that Java does. */
    public Security trusting(@Nullable Path authorities) {
        try {
            Credentials encrypted = authorities == null ? credentials.withTls() : credentials.withTls(authorities);
            return new Security(tokens, identity, encrypted, anonymous);
        } catch (FileSystemException e) {
            throw CubeforestException.invalid("the CA file " + authorities + " does not exist or may not be read");
        } catch (IOException e) {
            throw CubeforestException.invalid("cannot use the CA file: " + e.getMessage());
        }
    }

    /** Lets a server without a token be reached from other machines, and under any host name. */
    public Security allowingAnonymous() {
        return new Security(tokens, identity, credentials, true);
    }

    /** Refuses an address where anyone on the network could ask, unless that was chosen. */
    public void requireSafeOn(InetSocketAddress address) {
        if (tokens == null && !anonymous && !isLoopback(address)) {
            throw CubeforestException.invalid(
                    "other machines can reach %s, so it needs a token: set CUBEFOREST_TOKEN or give --token-file. To let anyone ask, give --allow-anonymous"
                            .formatted(address.getHostString()));
        }
    }

    /** Tells whether every caller has a token or is on this machine. */
    public boolean knowsCallers() {
        return tokens != null || !anonymous;
    }

    /** Tells whether tokens sent to this address could be read on their way. */
    public boolean exposesTokensOn(InetSocketAddress address) {
        return tokens != null && identity == null && !isLoopback(address);
    }

    /** Starts a gRPC server with TLS and the token check. */
    public NettyServerBuilder grpcServer(InetSocketAddress address) {
        requireSafeOn(address);
        NettyServerBuilder server = NettyServerBuilder.forAddress(
                address,
                identity == null
                        ? InsecureServerCredentials.create()
                        : TlsServerCredentials.newBuilder()
                                .keyManager(identity.keys())
                                .build());
        return tokens == null ? server : server.intercept(new GrpcAuthInterceptor(tokens));
    }

    /** Returns the checks for an HTTP server on this address. */
    public HttpAuthFilter httpAuthFilter(InetSocketAddress address) {
        requireSafeOn(address);
        return new HttpAuthFilter(tokens, anonymous ? null : address.getHostString());
    }

    /** Returns the check of passwords for a PostgreSQL server on this address, if it needs one. */
    public Optional<Scram> scram(InetSocketAddress address) {
        requireSafeOn(address);
        return Optional.ofNullable(tokens).map(Tokens::scram);
    }

    /** Returns what an HTTP or PostgreSQL server needs for TLS, if this node serves over it. */
    public Optional<SSLContext> tls() {
        return Optional.ofNullable(identity).map(TlsIdentity::context);
    }

    public Credentials credentials() {
        return credentials;
    }

    private static boolean isLoopback(InetSocketAddress address) {
        return !address.isUnresolved() && address.getAddress().isLoopbackAddress();
    }
}
