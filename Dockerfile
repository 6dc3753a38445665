# docker build -t lastmile .                      runs the models on the CPU, without libtorch
# docker build -t lastmile --build-arg CUDA=1 .   adds a libtorch with CUDA
ARG BASE=docker.io/library/debian:bookworm-slim

FROM ${BASE} AS build
ARG CUDA=0
ARG TORCH_VERSION=2.7.1
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /src
COPY scripts/packages.txt scripts/
COPY scripts/lib/setup.sh scripts/lib/cuda_torch.sh scripts/lib/
RUN bash -ec 'source scripts/lib/setup.sh; install_packages build package; mkdir /opt/torch; \
    if [[ $CUDA == 1 ]]; then scripts/lib/cuda_torch.sh /opt/torch "$TORCH_VERSION"; fi'

COPY CMakeLists.txt NOTICE.md ./
COPY cmake cmake
COPY proto proto
COPY engine engine
COPY trials trials
COPY models models
COPY calc calc
COPY audit audit
COPY formats formats
COPY project project
COPY service service
COPY playground playground
COPY examples/orders.xlsx examples/
COPY server server
COPY cli cli
COPY languages languages
COPY messages messages
RUN root=""; if [ "$CUDA" = 1 ]; then root=/opt/torch/torch; fi; \
    cmake -B build -G Ninja -DLASTMILE_TORCH="$CUDA" -DLASTMILE_TORCH_ROOT="$root" \
    && cmake --build build --parallel "$(nproc)" \
    && cpack --config build/CPackConfig.cmake -B /package \
    && rm -rf /opt/torch/torch/include

FROM ${BASE}
COPY --from=build /opt/torch /opt/torch
COPY --from=build /package/*.deb /tmp/
# The package names its own libraries, and Debian's updates to them are wanted.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/lastmile_*.deb \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/*.bin /var/cache/apt/archives/*.deb /tmp/*.deb

USER 65532:65532
ENV LASTMILE_LISTEN=0.0.0.0:50051
EXPOSE 50051
# With TLS, add the client's flags to this, or probe /readyz on --metrics-listen.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["lastmile", "health"]
ENTRYPOINT ["lastmile"]
CMD ["serve"]
