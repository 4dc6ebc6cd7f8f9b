package io.cubeforest.service.grpc;

import com.google.common.io.ByteStreams;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.Marshaller;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** Lets a method's handler take and give bytes, so that a request is parsed by the thread that answers it. */
final class QueryMarshalling {
    private QueryMarshalling() {}

    static MethodDescriptor<byte[], ResponseEncoder> of(MethodDescriptor<QueryRequest, QueryResponse> method) {
        return method.toBuilder(new Requests(), new Responses()).build();
    }

    private static final class Requests implements Marshaller<byte[]> {
        /** The transport has bounded the size, and does so for a compressed request as it is read. */
        @Override
        public byte[] parse(InputStream in) {
            try {
                if (!(in instanceof KnownLength)) {
                    return in.readAllBytes();
                }
                byte[] request = new byte[in.available()];
                ByteStreams.readFully(in, request);
                return request;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public InputStream stream(byte[] request) {
            return new ByteArrayInputStream(request);
        }
    }

    private static final class Responses implements Marshaller<ResponseEncoder> {
        @Override
        public InputStream stream(ResponseEncoder response) {
            return new Encoded(response);
        }

        @Override
        public ResponseEncoder parse(InputStream in) {
            throw new UnsupportedOperationException("a server reads no responses");
        }
    }

    private static final class Encoded extends ByteArrayInputStream implements KnownLength, Drainable {
        Encoded(ResponseEncoder response) {
            super(response.bytes(), 0, response.size());
        }

        @Override
        public int drainTo(OutputStream target) throws IOException {
            return (int) transferTo(target);
        }
    }
}
