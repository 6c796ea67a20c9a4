using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>
/// The order state change matrices of FIX 4.4, volume 4, with their ids and quantities and without their pending
/// rows. Where the venue departs from one, fixspec/order-states.md says why.
/// </summary>
public sealed class OrderStateMatrixTests : OrderMatrix
{
    [Fact]
    public void A_1_a_An_order_is_filled()
    {
        Enter();
        Fill(2000, 1000, 7000);
        Expect(
            "X Trade PartiallyFilled 10000 2000 8000 2000",
            "X Trade PartiallyFilled 10000 3000 7000 1000",
            "X Trade Filled 10000 10000 0 7000"
        );
    }

    [Fact]
    public void A_1_a_An_order_is_rejected()
    {
        Order("X", 10000, price: OffTick);
        Expect("X Rejected Rejected 10000 0 0");
    }

    [Fact]
    public void A_1_b_A_part_filled_day_order_expires()
    {
        Enter(2000, 1000);
        MoveTo("2026-10-14T18:00:00");
        Expect("X Expired Expired 10000 3000 0");
    }

    [Fact]
    public void B_1_a_An_order_with_no_fill_is_cancelled()
    {
        Enter();
        Cancel("Y", "X");
        Expect("Y,X Canceled Canceled 10000 0 0");
    }

    [Fact]
    public void B_1_b_Fills_pass_a_cancel_on_its_way()
    {
        Enter(2000);
        Fill(3000, 1000);
        Cancel("Y", "X");
        Expect(
            "X Trade PartiallyFilled 10000 5000 5000 3000",
            "X Trade PartiallyFilled 10000 6000 4000 1000",
            "Y,X Canceled Canceled 10000 6000 0"
        );
    }

    [Fact]
    public void B_1_c_An_order_fills_before_its_cancel_arrives()
    {
        Enter(2000, 3000);
        Fill(5000);
        Cancel("Y", "X");
        Expect("X Trade Filled 10000 10000 0 5000", "Y,X CancelReject Filled").Are("35=8", "434=1|102=0");
    }

    [Fact]
    public void B_1_d_and_e_An_order_is_cancelled_before_it_is_acknowledged()
    {
        Order("X", 10000);
        Cancel("Y", "X");
        Expect("X New New 10000 0 10000", "Y,X Canceled Canceled 10000 0 0");
    }

    [Fact]
    public void B_1_f_A_cancel_of_an_unknown_order_is_rejected_and_leaves_that_id_free()
    {
        Cancel("Y", "X");
        Expect("Y,X CancelReject Rejected").Are("37=NONE|102=1");
        Enter();
    }

    [Fact]
    public void C_1_a_An_order_with_no_fill_is_increased()
    {
        Enter();
        Replace("Y", "X", 11000);
        Fill(1000, 2000);
        Expect(
            "Y,X Replace New 11000 0 11000",
            "Y Trade PartiallyFilled 11000 1000 10000 1000",
            "Y Trade PartiallyFilled 11000 3000 8000 2000"
        );
    }

    [Fact]
    public void C_1_b_A_part_filled_order_is_increased()
    {
        Enter(1000);
        Fill(100);
        Replace("Y", "X", 12000);
        Fill(10900);
        Expect(
            "X Trade PartiallyFilled 10000 1100 8900 100",
            "Y,X Replace PartiallyFilled 12000 1100 10900",
            "Y Trade Filled 12000 12000 0 10900"
        );
    }

    [Fact]
    public void C_1_c_A_filled_order_cannot_be_increased()
    {
        Enter(10000);
        Replace("Y", "X", 12000);
        Expect("Y,X CancelReject Filled").Are("434=2|102=0");
    }

    [Fact]
    public void C_2_a_A_new_price_comes_too_late_for_a_filled_order()
    {
        Enter(1000);
        Fill(9000);
        Replace("Y", "X", 10000, price: 99);
        Expect("X Trade Filled 10000 10000 0 9000", "Y,X CancelReject Filled").Are("35=8", "102=0");
    }

    [Fact]
    public void C_3_a_A_decrease_to_more_than_is_filled_leaves_the_rest()
    {
        Enter(1000, 500, 100);
        Replace("Y", "X", 8000);
        Fill(6400);
        Expect("Y,X Replace PartiallyFilled 8000 1600 6400", "Y Trade Filled 8000 8000 0 6400");
    }

    [Fact]
    public void C_3_b_A_decrease_to_what_is_filled_ends_the_order()
    {
        Enter(7000);
        Replace("Y", "X", 7000);
        Expect("Y,X Replace Filled 7000 7000 0");
    }

    [Fact]
    public void C_3_c_A_decrease_to_less_than_is_filled_is_amended_to_that()
    {
        Enter(8000);
        Replace("Y", "X", 7000);
        Expect("Y,X Replace Filled 8000 8000 0");
    }

    [Fact]
    public void D_1_a_Two_replaces_are_accepted_in_turn()
    {
        Enter(1000, 500);
        Replace("Y", "X", 8000);
        Fill(2000, 500);
        Replace("Z", "Y", 6000);
        Fill(2000);
        Expect(
            "Y,X Replace PartiallyFilled 8000 1500 6500",
            "Y Trade PartiallyFilled 8000 3500 4500 2000",
            "Y Trade PartiallyFilled 8000 4000 4000 500",
            "Z,Y Replace PartiallyFilled 6000 4000 2000",
            "Z Trade Filled 6000 6000 0 2000"
        );
    }

    [Fact]
    public void D_1_b_and_c_After_a_rejected_replace_the_next_names_the_first_id()
    {
        Enter(1000);
        Replace("Y", "X", 8000, OffTick);
        Fill(500, 2000);
        Replace("Z", "X", 6000);
        Fill(1500);
        Expect(
            "Y,X CancelReject PartiallyFilled",
            "X Trade PartiallyFilled 10000 1500 8500 500",
            "X Trade PartiallyFilled 10000 3500 6500 2000",
            "Z,X Replace PartiallyFilled 6000 3500 2500",
            "Z Trade PartiallyFilled 6000 5000 1000 1500"
        );
    }

    [Fact]
    public void D_2_a_and_b_Chained_replaces_are_taken_in_turn()
    {
        Enter(1000);
        Replace("Y", "X", 8000);
        Replace("Z", "Y", 7000);
        Fill(6000);
        Expect(
            "Y,X Replace PartiallyFilled 8000 1000 7000",
            "Z,Y Replace PartiallyFilled 7000 1000 6000",
            "Z Trade Filled 7000 7000 0 6000"
        );
    }

    [Fact]
    public void D_2_c_Chained_replaces_are_both_rejected_under_the_last_accepted_id()
    {
        Enter(1000);
        Replace("Y", "X", 8000, OffTick);
        Replace("Z", "Y", 7000, OffTick);
        Fill(6000);
        Expect(
            "Y,X CancelReject PartiallyFilled",
            "Z,X CancelReject PartiallyFilled",
            "X Trade PartiallyFilled 10000 7000 3000 6000"
        );
    }

    [Fact]
    public void E_1_b_The_venue_cancels_a_part_filled_order()
    {
        Enter(1000);
        Execute(new SuspendFirm("BANK1", true));
        Expect("X Canceled Canceled 10000 1000 0");
    }

    [Fact]
    public void F_1_a_A_duplicate_id_is_rejected_and_the_first_order_lives_on()
    {
        Enter(1000);
        Order("X", 10000);
        Fill(1000);
        Expect("X Rejected Rejected 10000 0 0", "X Trade PartiallyFilled 10000 2000 8000 1000")
            .Are("37=NONE|103=6", "37=1");
    }

    [Fact]
    public void F_1_b_A_resent_order_gets_its_status_or_is_new()
    {
        Enter();
        Order("X", 10000, header: "97=Y|");
        Order("X", 20000);
        Order("Y", 15000, header: "97=Y|");
        Expect("X Status New 10000 0 10000", "X Rejected Rejected 20000 0 0", "Y New New 15000 0 15000");
    }

    [Fact]
    public void G_1_a_The_status_of_an_unknown_order_is_rejected()
    {
        Enter(1000);
        AskStatus("Y");
        Expect("Y Status Rejected 0 0").Are("37=NONE|103=5");
    }

    [Fact]
    public void G_1_b_A_status_follows_an_order_to_its_fill()
    {
        Order("X", 10000);
        AskStatus("X");
        Fill(2000);
        AskStatus("X");
        Fill(8000);
        AskStatus("X");
        Expect(
            "X New New 10000 0 10000",
            "X Status New 10000 0 10000",
            "X Trade PartiallyFilled 10000 2000 8000 2000",
            "X Status PartiallyFilled 10000 2000 8000",
            "X Trade Filled 10000 10000 0 8000",
            "X Status Filled 10000 10000 0"
        );
    }

    [Fact]
    public void G_1_c_A_replaced_order_has_one_status_under_either_id()
    {
        Enter(2000);
        Replace("Y", "X", 12000);
        AskStatus("X");
        AskStatus("Y");
        Expect(
            "Y,X Replace PartiallyFilled 12000 2000 10000",
            "Y Status PartiallyFilled 12000 2000 10000",
            "Y Status PartiallyFilled 12000 2000 10000"
        );
    }

    [Fact]
    public void H_1_a_A_dated_order_fills_further_on_the_next_day()
    {
        CarryOvernight();
        Fill(1000);
        Expect("X Trade PartiallyFilled 10000 3000 7000 1000");
    }

    [Fact]
    public void H_1_c_A_dated_order_is_cancelled_on_the_next_day()
    {
        CarryOvernight();
        Cancel("Y", "X");
        Expect("Y,X Canceled Canceled 10000 2000 0");
    }

    [Fact]
    public void H_1_d_A_dated_order_is_increased_on_the_next_day()
    {
        CarryOvernight();
        Fill(1000);
        Replace("Y", "X", 15000, more: Dated);
        Expect("X Trade PartiallyFilled 10000 3000 7000 1000", "Y,X Replace PartiallyFilled 15000 3000 12000");
    }

    [Fact]
    public void I_1_a_A_fill_or_kill_order_that_cannot_be_filled_is_cancelled()
    {
        Fill(1000);
        Order("X", 10000, more: "59=4|");
        Expect("X New New 10000 0 10000", "X Canceled Canceled 10000 0 0");
    }

    [Fact]
    public void I_1_b_The_rest_of_an_immediate_or_cancel_order_is_cancelled()
    {
        Fill(1000);
        Order("X", 10000, more: "59=3|");
        Expect(
            "X New New 10000 0 10000",
            "X Trade PartiallyFilled 10000 1000 9000 1000",
            "X Canceled Canceled 10000 1000 0"
        );
    }

    [Fact]
    public void J_1_a_A_cancelled_trade_does_not_revive_a_filled_order()
    {
        var fills = Enter(1000, 9000);
        CancelFirstTrade();
        Expect("X TradeCancel Canceled 10000 9000 0 1000").Are($"19={fills[0][17]}|6=100");
    }

    [Fact]
    public void J_1_a_A_cancelled_trade_lowers_the_quantity_of_a_live_order()
    {
        Enter(1000, 2000);
        CancelFirstTrade();
        Expect("X TradeCancel PartiallyFilled 9000 2000 7000 1000");
    }

    [Fact]
    public void J_1_b_A_cancelled_order_stays_so_when_its_trade_is_cancelled()
    {
        var fills = Enter(5000);
        Cancel("Y", "X");
        Expect("Y,X Canceled Canceled 10000 5000 0");
        CancelFirstTrade();
        Expect("Y TradeCancel Canceled 10000 0 0 5000").Are($"19={fills[0][17]}");
    }

    [Fact]
    public void J_1_d_An_expired_order_stays_so_when_its_trade_is_cancelled()
    {
        Enter(5000);
        MoveTo("2026-10-14T18:00:00");
        CancelFirstTrade();
        Expect("X Expired Expired 10000 5000 0", "X TradeCancel Expired 10000 0 0 5000");
    }

    [Fact]
    public void K_1_a_An_order_outlasts_a_halt()
    {
        Order("X", 10000, more: "18=J|");
        Expect("X New New 10000 0 10000");
        Execute(new HaltInstrument(Protected, true));
        Execute(new HaltInstrument(Protected, false));
        Fill(10000);
        Expect("X Trade Filled 10000 10000 0 10000");
    }

    [Fact]
    public void K_1_b_An_order_that_asks_to_be_cancelled_on_a_halt_is_rejected()
    {
        Order("X", 10000, more: "18=K|");
        Expect("X Rejected Rejected 10000 0 0").Are("103=11");
    }
}
