# From the checkout's root: docker build -f compose/Dockerfile -t cubeforest .
FROM maven:3.9-eclipse-temurin-21 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip -pl cli -am package \
    && install -D -m 755 cli/src/main/sh/cubeforest /opt/cubeforest/bin/cubeforest \
    && cp -R cli/target/cubeforest.jar cli/target/lib LICENSE /opt/cubeforest/ \
    && chmod -R a+rX /opt/cubeforest

FROM eclipse-temurin:21-jre-noble
# Health checks use curl. A new volume takes the owner of the directory that it is mounted on.
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home cubeforest \
    && install -d -o cubeforest -g cubeforest /var/lib/cubeforest
COPY --from=build /opt/cubeforest /opt/cubeforest
ENV PATH=/opt/cubeforest/bin:$PATH
RUN cubeforest --archive-classes
USER 10001
WORKDIR /var/lib/cubeforest
EXPOSE 7070 7080
ENTRYPOINT ["cubeforest"]
