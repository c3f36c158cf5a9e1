"""The controller: pure logic, and the service that joins it to wires, disks and people."""
