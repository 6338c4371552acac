package corpus

import (
	"fmt"
	"io"
	"strconv"
)

// Auction writes a document with the elements of an XMark auction site, in about
// the same proportions, and with a vocabulary of its own. Scale 1 gives about 120 MB.
// Each item is in exactly one auction.
func Auction(out io.Writer, scale float64, seed uint64) error {
	scaled := func(n int) int { return max(1, int(float64(n)*scale)) }
	a := auction{writer: newWriter(out, seed), categories: scaled(1000), people: scaled(25_500), running: scaled(12_000)}

	a.put("<?xml version=\"1.0\"?>\n")
	a.open("site")
	a.open("regions")
	for _, region := range []struct {
		name  string
		items int
	}{{"africa", 550}, {"asia", 2000}, {"australia", 2200}, {"europe", 6000}, {"namerica", 10_000}, {"samerica", 1000}} {
		a.list(region.name, scaled(region.items), a.item)
	}
	a.close("regions")
	a.list("categories", a.categories, a.category)
	a.list("catgraph", a.categories, func(int) { a.empty("edge", "from", a.anyCategory(), "to", a.anyCategory()) })
	a.list("people", a.people, a.person)
	a.list("open_auctions", a.running, a.openAuction)
	a.list("closed_auctions", a.items-a.running, a.closedAuction)
	a.close("site")
	return a.finish()
}

type auction struct {
	*writer
	categories, people, running, items int
}

func id(kind string, n int) string { return kind + strconv.Itoa(n) }

func (a *auction) anyCategory() string { return id("category", a.IntN(a.categories)) }

func (a *auction) anyPerson() string { return id("person", a.IntN(a.people)) }

func (a *auction) number(from, to int) string { return strconv.Itoa(from + a.IntN(to-from+1)) }

func (a *auction) money(mean float64) string {
	return strconv.FormatFloat(a.ExpFloat64()*mean, 'f', 2, 64)
}

func (a *auction) date() string {
	return fmt.Sprintf("%02d/%02d/%d", 1+a.IntN(12), 1+a.IntN(28), 2020+a.IntN(4))
}

func (a *auction) country() string {
	if a.chance(0.75) {
		return "United States"
	}
	return a.pick("Chile", "Estonia", "Ghana", "Iceland", "Japan", "Kenya", "Nepal", "New Zealand", "Peru", "Portugal")
}

func (a *auction) fullName() string {
	if a.chance(0.02) {
		return "Ingrid " + a.properName()
	}
	return a.properName() + " " + a.properName()
}

func (a *auction) mailAddress() string { return "mailto:" + a.word() + "@" + a.word() + ".example" }

func (a *auction) list(name string, n int, member func(i int)) {
	a.open(name)
	for i := range n {
		member(i)
	}
	a.close(name)
}

func (a *auction) sometimes(name string, text ...string) {
	if a.chance(0.5) {
		a.leaf(name, text...)
	}
}

func (a *auction) title() { a.leaf("name", a.word(), " ", a.word()) }

func (a *auction) item(int) {
	attributes := []string{"id", id("item", a.items)}
	a.items++
	if a.chance(0.1) {
		attributes = append(attributes, "featured", "yes")
	}
	a.open("item", attributes...)
	a.leaf("location", a.country())
	a.leaf("quantity", strconv.Itoa(1+a.some(0.1)))
	a.title()
	a.leaf("payment", a.pick("Card", "Bank transfer", "Card, Bank transfer", "Card, Voucher, Cash on delivery"))
	a.description()
	a.leaf("shipping", a.pick("Collection in person", "Tracked parcel to any country, paid by the buyer", "Free within the seller's country, elsewhere by agreement"))
	for range 1 + a.some(2.7) {
		a.empty("incategory", "category", a.anyCategory())
	}
	a.list("mailbox", a.some(1), func(int) {
		a.open("mail")
		a.leaf("from", a.fullName(), " ", a.mailAddress())
		a.leaf("to", a.fullName(), " ", a.mailAddress())
		a.leaf("date", a.date())
		a.text()
		a.close("mail")
	})
	a.close("item")
}

func (a *auction) description() {
	a.open("description")
	a.paragraphs(0.29, 0.13)
	a.close("description")
}

// paragraphs writes a text or a list. The chance of a list is given for each level.
func (a *auction) paragraphs(listChances ...float64) {
	if len(listChances) == 0 || !a.chance(listChances[0]) {
		a.text()
		return
	}
	a.list("parlist", 2+a.some(0.9), func(int) {
		a.open("listitem")
		a.paragraphs(listChances[1:]...)
		a.close("listitem")
	})
}

func (a *auction) text() {
	a.open("text")
	a.words(1 + a.some(28))
	for range a.some(1.8) {
		a.markup()
		a.words(1 + a.some(28))
	}
	a.put("\n")
	a.close("text")
}

// markup writes an inline element, sometimes with one of another name inside.
func (a *auction) markup() {
	names := [...]string{"keyword", "emph", "bold"}
	n := a.IntN(len(names))
	a.put("<", names[n], "> ")
	a.words(1 + a.some(4))
	if a.chance(0.13) {
		inner := names[(n+1+a.IntN(2))%len(names)]
		a.put("<", inner, "> ")
		a.words(1 + a.some(4))
		a.put("</", inner, "> ")
	}
	a.put("</", names[n], "> ")
}

func (a *auction) category(i int) {
	a.open("category", "id", id("category", i))
	a.title()
	a.description()
	a.close("category")
}

func (a *auction) person(i int) {
	a.open("person", "id", id("person", i))
	a.leaf("name", a.fullName())
	a.leaf("emailaddress", a.mailAddress())
	a.sometimes("phone", "+", a.number(1, 99), " ", a.number(10_000_000, 99_999_999))
	if a.chance(0.5) {
		a.open("address")
		a.leaf("street", a.number(1, 99), " ", a.properName(), " Lane")
		a.leaf("city", a.properName())
		a.leaf("country", a.country())
		a.sometimes("province", a.properName())
		a.leaf("zipcode", a.number(1, 99))
		a.close("address")
	}
	a.sometimes("homepage", "https://", a.word(), ".example/", a.word())
	a.sometimes("creditcard", a.number(1000, 9999), " ", a.number(1000, 9999), " ", a.number(1000, 9999))
	if a.chance(0.5) {
		a.open("profile", "income", a.money(45_000))
		for range a.some(2.9) {
			a.empty("interest", "category", a.anyCategory())
		}
		a.sometimes("education", a.pick("Primary", "Secondary", "Apprenticeship", "University"))
		a.sometimes("gender", a.pick("female", "male"))
		a.leaf("business", a.pick("Yes", "No"))
		a.sometimes("age", a.number(18, 80))
		a.close("profile")
	}
	if a.chance(0.5) {
		a.list("watches", a.some(4), func(int) { a.empty("watch", "open_auction", id("open_auction", a.IntN(a.running))) })
	}
	a.close("person")
}

func (a *auction) openAuction(i int) {
	a.open("open_auction", "id", id("open_auction", i))
	a.leaf("initial", a.money(100))
	a.sometimes("reserve", a.money(250))
	for range a.some(5) {
		a.open("bidder")
		a.leaf("date", a.date())
		a.leaf("time", fmt.Sprintf("%02d:%02d:%02d", a.IntN(24), a.IntN(60), a.IntN(60)))
		a.empty("personref", "person", a.anyPerson())
		a.leaf("increase", strconv.Itoa(1+a.some(15)), ".50")
		a.close("bidder")
	}
	a.leaf("current", a.money(180))
	a.sometimes("privacy", a.pick("Yes", "No"))
	a.empty("itemref", "item", id("item", i))
	a.empty("seller", "person", a.anyPerson())
	a.annotation()
	a.terms()
	a.open("interval")
	a.leaf("start", a.date())
	a.leaf("end", a.date())
	a.close("interval")
	a.close("open_auction")
}

func (a *auction) closedAuction(i int) {
	a.open("closed_auction")
	a.empty("seller", "person", a.anyPerson())
	a.empty("buyer", "person", a.anyPerson())
	a.empty("itemref", "item", id("item", a.running+i))
	a.leaf("price", a.money(110))
	a.leaf("date", a.date())
	a.terms()
	a.annotation()
	a.close("closed_auction")
}

func (a *auction) terms() {
	a.leaf("quantity", strconv.Itoa(1+a.some(0.1)))
	a.leaf("type", a.pick("Standard", "Promoted"))
}

func (a *auction) annotation() {
	a.open("annotation")
	a.empty("author", "person", a.anyPerson())
	a.description()
	a.leaf("happiness", a.number(1, 10))
	a.close("annotation")
}
