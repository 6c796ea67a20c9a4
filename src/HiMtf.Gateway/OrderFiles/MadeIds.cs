using System.Security.Cryptography;
using System.Text;

namespace HiMtf.Gateway.OrderFiles;

/// <summary>
/// Names the orders of a file that has no id column. An id must not change when other rows do, or a mended file would
/// send its good orders twice. So it is made from what the order asks for.
/// </summary>
internal static class MadeIds
{
    private const int DigestLength = 10;

    /// <param name="orders">With their instruments resolved, so that a symbol and its ISIN give one id.</param>
    public static IEnumerable<OrderLine> Complete(IEnumerable<OrderLine> orders)
    {
        Dictionary<string, int> countByDigest = [];
        foreach (var order in orders)
            yield return order.Id == "" ? order with { Id = IdOf(order), HasMadeId = true } : order;

        string IdOf(OrderLine order)
        {
            string digest = DigestOf(order);
            countByDigest[digest] = countByDigest.GetValueOrDefault(digest) + 1;
            return $"{digest}-{countByDigest[digest]}";
        }
    }

    private static string DigestOf(OrderLine order)
    {
        string content = FormattableString.Invariant(
            $"{order.Instrument}|{order.Side}|{order.Quantity:G29}|{order.Price:G29}|{order.Validity}|{order.Expiry:s}|{order.Account}"
        );
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(content)))[..DigestLength];
    }
}
