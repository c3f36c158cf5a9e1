"""`[io]`: the Modbus devices, and where each signal sits on them."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from pumphouse.plant.station.section import Name, Seconds, Section, require

SIMULATOR_HOST, SIMULATOR_PORT = "127.0.0.1", 5020
MAX_DEVICES = 247

Table = Literal["coil", "discrete", "holding", "input"]
NumberType = Literal["int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"]
WordOrder = Literal["ABCD", "CDAB", "BADC", "DCBA"]  # the bytes as they arrive; A is the most significant
Number = Annotated[float, Field(ge=-1e20, le=1e20)]
Ends = Annotated[list[Number], Field(min_length=2, max_length=2)]


class Device(Section):
    protocol: Literal["tcp", "rtu", "rtu_over_tcp"] = "tcp"
    host: str | None = Field(default=None, max_length=253)
    port: int = Field(default=502, ge=1, le=65535)
    serial_port: str | None = Field(default=None, min_length=1, max_length=255)
    baud: int = Field(default=19200, ge=300, le=4_000_000)
    parity: Literal["N", "E", "O"] = "E"
    stop_bits: Literal[1, 2] = 1
    unit_id: int = Field(default=1, ge=0, le=255)
    timeout_s: float = Field(default=0.5, ge=0.01, le=30)
    numbering: Literal["from_0", "from_1", "from_40001"] | None = None
    type: NumberType = "float32"
    word_order: WordOrder = "ABCD"
    max_gap: int = Field(default=0, ge=0, le=123)  # unmapped addresses that one read may span
    max_registers: int = Field(default=125, ge=4, le=125)  # in one request
    tags: list[str] = Field(default=[], max_length=1000)  # patterns such as "P1.*"

    @property
    def endpoint(self) -> str:
        return self.serial_port or f"{self.host}:{self.port}"

    @model_validator(mode="after")
    def _can_be_reached(self) -> Self:
        network, serial = ("host", "port"), ("serial_port", "baud", "parity", "stop_bits")
        needed, foreign = (serial[0], network) if self.protocol == "rtu" else (network[0], serial)
        for key in foreign:
            require(
                key not in self.model_fields_set,
                f'{key} has no use with protocol = "{self.protocol}"; remove it or change the protocol',
            )
        require(getattr(self, needed), f'protocol = "{self.protocol}" needs {needed}; add it')
        require(
            not self.host or (self.host.count(":") != 1 and not set(self.host) & set(" /[]")),
            f"host {self.host!r} is not a bare name or address; the port goes in its own key",
        )
        require(
            self.protocol == "tcp" or 1 <= self.unit_id <= 247,
            f"unit_id {self.unit_id} is reserved on a serial line; use 1 to 247",
        )
        return self


class PointEntry(Section):
    """What a site says about one tag. Whatever it leaves out is chosen automatically."""

    device: str | None = None
    table: Table | None = None
    address: int | None = Field(default=None, ge=0)
    bit: int | None = Field(default=None, ge=0, le=15)
    invert: bool = False
    type: NumberType | None = None
    word_order: WordOrder | None = None
    scale: Number = 1
    offset: Number = 0
    loop_raw: Ends | None = None  # what the register holds at 4 mA and at 20 mA
    loop_span: Ends | None = None  # what those currents stand for
    no_value: list[int | float] | None = Field(default=None, max_length=16)

    @model_validator(mode="after")
    def _scales_one_way(self) -> Self:
        require(self.scale != 0, "scale is 0, which would make every reading the same")
        require(
            (self.loop_raw is None) == (self.loop_span is None),
            "a 4-20 mA loop needs both loop_raw and loop_span; add the other",
        )
        if self.loop_raw and self.loop_span:
            require(
                not {"scale", "offset"} & self.model_fields_set,
                "loop_span already scales the reading; remove scale and offset",
            )
            require(self.loop_raw[0] < self.loop_raw[1], "loop_raw must rise from 4 mA to 20 mA")
            require(self.loop_span[0] != self.loop_span[1], "loop_span needs two different values")
        return self


class Io(Section):
    """With no devices, everything is on one rack, where `pumphouse plant` listens by default."""

    watchdog_s: Seconds = 20
    devices: dict[Name, Device] = Field(
        default_factory=lambda: {"rack": Device(host=SIMULATOR_HOST, port=SIMULATOR_PORT)},
        min_length=1,
        max_length=MAX_DEVICES,
    )
    points: dict[str, PointEntry] = Field(default={})

    def simulated_unit_ids(self) -> dict[str, int]:
        """The simulator serves every device on one port, so a unit id that repeats takes a spare one."""
        in_use = {device.unit_id for device in self.devices.values()}
        spare = (unit_id for unit_id in range(1, 256) if unit_id not in in_use)
        names: dict[int, str] = {}
        for name, device in self.devices.items():
            names[next(spare) if device.unit_id in names else device.unit_id] = name
        return {name: unit_id for unit_id, name in names.items()}

    def devices_at(self, host: str, port: int) -> dict[str, Device]:
        """The devices as the simulator at that address serves them."""
        place = {"protocol": "tcp", "host": host, "port": port, "serial_port": None}
        return {
            name: self.devices[name].model_copy(update=place | {"unit_id": unit_id})
            for name, unit_id in self.simulated_unit_ids().items()
        }

    @field_validator("points", mode="before")
    @classmethod
    def _tags_are_quoted(cls, points: object) -> object:
        """TOML reads a bare lake.level as a table inside a table."""
        for tag, entry in points.items() if isinstance(points, dict) else ():
            if "." not in tag and isinstance(entry, dict) and entry:
                raise ValueError(
                    f'a tag has dots in it, so put it in quotes, like "{tag}.{next(iter(entry))}"'
                )
        return points

    @model_validator(mode="after")
    def _devices_are_distinct(self) -> Self:
        units: dict[tuple[str, int], str] = {}
        lines: dict[str, str] = {}
        for name, device in self.devices.items():
            twin = units.setdefault((device.endpoint, device.unit_id), name)
            require(
                twin == name,
                f"devices {twin} and {name} are both unit {device.unit_id} at {device.endpoint}; "
                "give each its own unit_id",
            )
            first = lines.setdefault(device.endpoint, name)
            for key in ("protocol", "baud", "parity", "stop_bits", "timeout_s"):
                require(
                    getattr(device, key) == getattr(self.devices[first], key)
                    or (key == "timeout_s" and device.protocol == "tcp"),
                    f"devices {first} and {name} share {device.endpoint}; give them the same {key}",
                )
        return self
