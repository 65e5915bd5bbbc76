! A small simulator that embeds the library: Monte Carlo of discs that pair up through a square well.
! It pushes its frames from memory, and prints the dimer's free energy beside the exact one.
program sticky_discs
  use multimsm
  implicit none
  integer, parameter :: discs = 60, frames = 8000
  real(c_double), parameter :: side = 80, reach = 1.3d0, depth = 2, pi = acos(-1d0)
  real(c_double) :: positions(3, discs), edges(3, 3)
  type(mmsm_rules) :: rules
  type(mmsm_tracker) :: tracker
  type(mmsm_history) :: history
  type(mmsm_counts) :: counts
  type(mmsm_model) :: model
  type(mmsm_free_energy) :: free_energy
  type(mmsm_table) :: table
  real(c_double), allocatable :: helmholtz(:)
  integer :: i, frame, seed_size

  call random_seed(size=seed_size)
  call random_seed(put=[(i, i=1, seed_size)])
  positions = reshape([(10d0*mod(i, 8), 10d0*floor(i/8d0), 0d0, i=1, discs)], [3, discs])
  edges = 0
  edges(1, 1) = side
  edges(2, 2) = side

  call mmsm_rules_create(rules)
  call mmsm_rules_add(rules, "disc", "disc", reach)
  call mmsm_tracker_for_positions(rules, ["disc"], [(1, i=1, discs)], tracker, dimensions=2)
  do frame = 1, frames
    do i = 1, 4*discs
      call try_move(mod(i, discs) + 1)
    end do
    call mmsm_tracker_push_positions(tracker, int(frame, mmsm_index), edges, positions)
  end do

  call mmsm_tracker_history(tracker, history)
  call mmsm_count(history, counts)
  call mmsm_build(counts, model, edges=[0d0, 1d0])
  call mmsm_free_energy_create(model, free_energy)
  call mmsm_free_energy_table(free_energy, table)
  helmholtz = table%reals("helmholtz")
  print '(a, f8.4)', "measured", helmholtz(2)
  print '(a, f8.4)', "exact", -log(pi*(reach**2 - 1)*exp(depth)/2)

contains

  real(c_double) function energy(disc, place)
    integer, intent(in) :: disc
    real(c_double), intent(in) :: place(2)
    real(c_double) :: apart(2)
    integer :: other
    energy = 0
    do other = 1, discs
      apart = abs(positions(:2, other) - place)
      apart = min(apart, side - apart)
      if (other == disc .or. sum(apart**2) >= reach**2) cycle
      energy = energy + merge(1d6, -depth, sum(apart**2) < 1)
    end do
  end function

  subroutine try_move(disc)
    integer, intent(in) :: disc
    real(c_double) :: random(3), place(2)
    call random_number(random)
    place = modulo(positions(:2, disc) + 2*random(:2) - 1, side)
    if (energy(disc, place) - energy(disc, positions(:2, disc)) < -log(1 - random(3))) positions(:2, disc) = place
  end subroutine
end program
