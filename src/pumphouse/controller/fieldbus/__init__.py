"""Modbus TCP, RTU and RTU over TCP: the controller's wire to real racks and to the simulator's."""
