package io.cubeforest.bench.rpc;

import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.cli.Main;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A server process, and one connection to it. */
final class Endpoint implements AutoCloseable {
    private final Jvm process;
    private final ManagedChannel channel;
    private final QueryServiceGrpc.QueryServiceStub stub;

    private Endpoint(Jvm process) throws IOException, InterruptedException {
        this.process = process;
        List<String> ready = process.awaitReady();
        this.channel = Grpc.newChannelBuilder(
                        "dns:///" + ready.get(ready.indexOf("on") + 1), InsecureChannelCredentials.create())
                .disableServiceConfigLookUp()
                .disableRetry()
                .directExecutor()
                .build();
        this.stub = QueryServiceGrpc.newStub(channel);
    }

    static Endpoint serve(Path store) throws IOException, InterruptedException {
        return new Endpoint(Jvm.start(Main.class, "serve", "--store", store, "--port", 0, "--http-port", 0));
    }

    static Endpoint echo() throws IOException, InterruptedException {
        return new Endpoint(Jvm.start(EchoServer.class));
    }

    QueryServiceGrpc.QueryServiceStub stub() {
        return stub;
    }

    Duration cpuTime() {
        return process.cpuTime();
    }

    QueryResponse ask(QueryRequest request) {
        List<QueryResponse> responses = new ArrayList<>();
        QueryServiceGrpc.newBlockingStub(channel)
                .withDeadlineAfter(1, TimeUnit.MINUTES)
                .query(request)
                .forEachRemaining(responses::add);
        return responses.get(0);
    }

    @Override
    public void close() throws IOException {
        channel.shutdownNow();
        process.close();
    }
}
