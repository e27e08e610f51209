-- A load from a table, with a charged capacitor: arrays, aggregates, loops, breaks and blocks.
package tables is
  type list is array (natural range <>) of real;
  function scaled (x : list; factor : real) return list;
end package;

package body tables is
  function scaled (x : list; factor : real) return list is
    variable y : list(x'range) := (others => 0.0);
  begin
    for k in x'reverse_range loop
      next when x(k) = 0.0;
      y(k) := factor * x(k);
    end loop;
    return y;
  end function;

  function place (x : list; at : real) return integer is
    variable found : integer := x'left;
  begin
    for k in x'left + 1 to x'right - 1 loop
      exit when x(k) > at;
      found := k;
    end loop;
    return found;
  end function;
end package body;

entity load is
  generic (volts : list := (0 => -1.0, 1 => 0.0, 2 => 2.0); charged : boolean := true);
  port (terminal pad : electrical; reset : in std_logic; quantity sensed : out real);
end entity;

architecture tabled of load is
  constant amperes : list(0 to 2) := scaled(volts, 0.02);
  quantity v across i, i_c through pad;
  limit v : voltage with 1.0e-10;
begin
  i == amperes(place(volts, v)) + 0.02 * (v - volts(place(volts, v)));
  i_c == 1.0e-12 * v'dot;
  sensed == v'ltf((0 => 1.0), (1.0, 1.0e-9)) + 1.0e-18 * v'dot'dot;
  break v => 0.0 when reset = 'H' or reset = '1';
  start : if charged generate
    watch : block is
    begin
      assert not v'above(5.0) report "at " & real'image(v) severity warning;
    end block;
  end generate;
end architecture;
