package io.cubeforest.service.http;

import io.cubeforest.service.engine.Engine;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.util.JavalinBindException;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** Listens for HTTP: queries as JSON, and the probes. */
public final class HttpServer implements AutoCloseable {
    private final Engine engine;
    private final Javalin app;

    public HttpServer(InetSocketAddress address, Engine engine, Routes routes) throws IOException {
        this.engine = engine;
        this.app = Javalin.create(config -> {
            config.startup.showJavalinBanner = false;
            config.startup.showOldJavalinVersionWarning = false;
            config.startup.startupWatcherEnabled = false;
            config.http.prefer405over404 = true;
            config.http.compressionStrategy = CompressionStrategy.NONE;
            config.jetty.threadPool = new QueuedThreadPool(engine.limits().threads());
            config.routes.before(context -> context.header("X-Content-Type-Options", "nosniff"));
            config.routes.get("/healthz", context -> context.result("ok\n"));
            config.routes.get("/readyz", this::readiness);
            routes.addTo(config);
        });
        try {
            app.start(address.getAddress().getHostAddress(), address.getPort());
        } catch (JavalinBindException e) {
            throw new IOException(e);
        }
    }

    public int port() {
        return app.port();
    }

    @Override
    public void close() {
        app.stop();
    }

    private void readiness(Context context) {
        boolean ready = engine.isReady();
        context.status(ready ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE)
                .result(ready ? "ready\n" : "no store to serve\n");
    }
}
