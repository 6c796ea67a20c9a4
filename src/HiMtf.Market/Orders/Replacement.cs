namespace HiMtf.Market.Orders;

/// <summary>How a replace stands to the order that it names.</summary>
internal static class Replacement
{
    /// <summary>Only a smaller quantity on the same terms does. Any other replace arrives anew.</summary>
    public static bool KeepsPriority(in Request replace, in Order order)
    {
        bool hasSamePrice = replace.Type == OrderType.Limit && replace.Price == order.ReportedPrice;
        return hasSamePrice && replace.Quantity < order.Quantity && HasSameValidity(replace, order);
    }

    // A day order and one that is good till cancelled end together.
    private static bool HasSameValidity(in Request replace, in Order order) =>
        replace.Validity switch
        {
            Validity.Day or Validity.GoodTillCancel => order.Validity is Validity.Day or Validity.GoodTillCancel,
            Validity.Dated => order.Expiry == Expiry.Of(replace, order.Segment),
            _ => order.Validity == replace.Validity,
        };
}
