# From the project's root: docker build -f deploy/Dockerfile -t pumphouse .
FROM python:3.11.14-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml README.md LICENSE deploy/constraints.txt ./
COPY src src
RUN python -m venv /opt/pumphouse \
    && /opt/pumphouse/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11.14-slim-bookworm
COPY --from=build /opt/pumphouse /opt/pumphouse
ENV PATH=/opt/pumphouse/bin:$PATH
# The Tega file is a default; mount your own over it.
RUN useradd --uid 10001 --user-group --groups dialout --no-create-home --shell /usr/sbin/nologin pumphouse \
    && install --directory --owner pumphouse --group pumphouse --mode 0750 /var/lib/pumphouse \
    && pumphouse init /etc/pumphouse
USER 10001
VOLUME /var/lib/pumphouse
EXPOSE 8080
ENTRYPOINT ["pumphouse"]
CMD ["run", "--station=/etc/pumphouse/station.toml", "--data=/var/lib/pumphouse", "--host=0.0.0.0"]
